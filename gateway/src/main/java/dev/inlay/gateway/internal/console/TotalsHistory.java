package dev.inlay.gateway.internal.console;

import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Keeps samples of the gateway's metrics that reach back a minute, so that a page that has just opened can show it. */
final class TotalsHistory {
    static final Duration INTERVAL = Duration.ofSeconds(10);
    private static final long KEPT_NANOS = Duration.ofMinutes(1).toNanos();

    private record Sample(long nanos, String totals) {}

    private final Supplier<String> metrics;
    private final LongSupplier nanos;
    private final List<Sample> samples = new ArrayList<>();

    /** The first sample is empty, since every counter starts at zero. */
    TotalsHistory(Supplier<String> metrics, LongSupplier nanos) {
        this.metrics = metrics;
        this.nanos = nanos;
        samples.add(new Sample(nanos.getAsLong(), ""));
    }

    /** Returns the gateway's own metrics without their histogram buckets, which make up most of a scrape. It blocks. */
    String now() {
        return metrics.get()
                .lines()
                .filter(line -> line.startsWith("inlay_") && !line.contains("_bucket{"))
                .collect(Collectors.joining("\n"));
    }

    /** Takes a sample, and keeps just one of those that are over a minute old. It blocks. */
    void sample() {
        Sample latest = new Sample(nanos.getAsLong(), now());
        synchronized (this) {
            samples.add(latest);
            while (latest.nanos - samples.get(1).nanos >= KEPT_NANOS) {
                samples.remove(0);
            }
        }
    }

    /** Lists the samples, oldest first, each with its age in seconds. */
    synchronized JsonObject toJson() {
        long now = nanos.getAsLong();
        return JsonObject.of(
                "samples",
                samples.stream()
                        .map(sample -> JsonObject.of("age", (now - sample.nanos) / 1e9, "totals", sample.totals))
                        .toList());
    }
}
