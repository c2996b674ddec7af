package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.WriteState;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** The metrics of compound writes: their outcomes, how many are unfinished, and whether the journal is up. */
final class WriteMetrics {
    private final Map<WriteState, Counter> outcomes = new EnumMap<>(WriteState.class);
    private final AtomicBoolean journalUp = new AtomicBoolean(true);
    private volatile Map<WriteState, Integer> unfinished = Map.of();

    WriteMetrics(MeterRegistry meters) {
        for (WriteState state : WriteState.values()) {
            if (state != WriteState.RUNNING) {
                outcomes.put(
                        state,
                        Counter.builder("inlay.transactions")
                                .description("Compound writes, by their first outcome")
                                .tag("outcome", state.label())
                                .register(meters));
            }
            if (!state.isFinished()) {
                Gauge.builder("inlay.transactions.unfinished", () -> unfinished.getOrDefault(state, 0))
                        .description("Compound writes that /transactions lists")
                        .tag("state", state.label())
                        .register(meters);
            }
        }
        Gauge.builder("inlay.journal.up", () -> journalUp.get() ? 1 : 0)
                .description("Whether the journal could be used when it was last tried")
                .register(meters);
    }

    void count(WriteState outcome) {
        requireNonNull(outcomes.get(outcome)).increment();
    }

    void setUnfinished(Map<WriteState, Integer> counts) {
        unfinished = counts;
    }

    /** Records whether the journal is up, and returns whether that is a change. */
    boolean setJournalUp(boolean up) {
        return journalUp.getAndSet(up) != up;
    }
}
