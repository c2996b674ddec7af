package dev.inlay.internal.observe;

import dev.inlay.internal.observe.RequestListener.CallListener;
import dev.inlay.internal.observe.RequestListener.Kind;
import dev.inlay.internal.observe.RequestListener.Outcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Counts one service's calls that are not lookups, and the lookups that its breaker refused. Every proxied request
 * passes here, so counting a call allocates nothing.
 */
final class ServiceCounters {
    private final MeterRegistry registry;
    private final String service;
    private final Map<Kind, CallCounter> calls = new EnumMap<>(Kind.class);
    private final Counter refusals;
    private boolean removed;

    ServiceCounters(MeterRegistry registry, String service) {
        this.registry = registry;
        this.service = service;
        for (Kind kind : Kind.values()) {
            calls.put(kind, new CallCounter(kind));
        }
        this.refusals = Counter.builder("inlay.breaker.refusals")
                .description("Lookups that were not sent, because the breaker was open")
                .tag("service", service)
                .register(registry);
    }

    CallListener listener(Kind kind) {
        CallListener counter = calls.get(kind);
        return counter == null ? CallListener.NONE : counter;
    }

    void countRefusal() {
        refusals.increment();
    }

    /** Takes the counters out of the registry. A call that ends later does not bring them back. */
    synchronized void remove() {
        removed = true;
        registry.remove(refusals);
        calls.values().forEach(kind -> kind.byOutcome.values().forEach(registry::remove));
    }

    private final class CallCounter implements CallListener {
        private final Kind kind;
        private final Map<Outcome, Counter> byOutcome = new ConcurrentHashMap<>();

        CallCounter(Kind kind) {
            this.kind = kind;
        }

        @Override
        public void ended(Outcome outcome, int status, long nanos) {
            Counter counter = byOutcome.get(outcome);
            if (counter != null) {
                counter.increment();
                return;
            }
            synchronized (ServiceCounters.this) {
                if (!removed) {
                    byOutcome.computeIfAbsent(outcome, this::register).increment();
                }
            }
        }

        private Counter register(Outcome outcome) {
            return Counter.builder("inlay.forwarded.calls")
                    .description("Forwarded requests, their further pages, and write steps")
                    .tags("service", service, "kind", kind.label(), "outcome", outcome.label())
                    .register(registry);
        }
    }
}
