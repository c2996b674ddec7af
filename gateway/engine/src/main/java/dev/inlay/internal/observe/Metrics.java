package dev.inlay.internal.observe;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Records the gateway's metrics in Micrometer. Each meter is built once and kept, and no label holds text that a caller
 * chose.
 */
public final class Metrics implements RequestListener {
    private static final Duration[] LATENCIES = IntStream.of(
                    1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 15_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);
    private static final double[] CALLS = {0.5, 1, 2, 3, 5, 10, 20, 50, 100, 250, 500, 1000};
    private static final double[] KEYS = {1, 2, 5, 10, 25, 50, 100, 250, 1000, 10_000, 100_000};
    private static final double[] DEPTHS = {1, 2, 3, 4, 5, 6, 8};

    private record RequestLabels(String route, String plugin, int status) {}

    private record CallLabels(String service, String resource, Outcome outcome) {}

    private record Timed(Counter count, Timer duration) {
        void add(long nanos) {
            count.increment();
            duration.record(nanos, TimeUnit.NANOSECONDS);
        }
    }

    private record Fanout(DistributionSummary calls, DistributionSummary keys, DistributionSummary depth) {}

    private record Results(Counter hit, Counter miss, Counter stale) {}

    private final MeterRegistry registry;
    private final Map<RequestLabels, Timed> requests = new ConcurrentHashMap<>();
    private final Map<RequestLabels, Fanout> fanouts = new ConcurrentHashMap<>();
    private final Map<CallLabels, Timed> calls = new ConcurrentHashMap<>();
    private final Map<String, DistributionSummary> batches = new ConcurrentHashMap<>();
    private final Map<String, Results> caches = new ConcurrentHashMap<>();
    private final Map<String, Meter> breakers = new HashMap<>();

    public Metrics(MeterRegistry registry) {
        this.registry = registry;
    }

    /** Keeps one gauge for each service. A gauge cannot be registered again, so it asks by name. */
    public synchronized void showBreakers(Set<String> services, ToDoubleFunction<String> state) {
        for (String gone : Set.copyOf(breakers.keySet())) {
            if (!services.contains(gone)) {
                registry.remove(requireNonNull(breakers.remove(gone)));
            }
        }
        services.forEach(service -> breakers.computeIfAbsent(
                service,
                name -> Gauge.builder("inlay.breaker.state", name, state)
                        .description("0 closed, 1 open, 2 half open")
                        .tag("service", name)
                        .strongReference(true)
                        .register(registry)));
    }

    @Override
    public CallListener callStarted(CallInfo call, MultiMap headers) {
        if (call.kind() != Kind.LOOKUP) {
            return CallListener.NONE;
        }
        if (call.keys() > 0) {
            kept(
                            batches,
                            call.resource(),
                            resource -> histogram(
                                    "inlay.batch.keys", "Keys in one lookup", Tags.of("resource", resource), KEYS))
                    .record(call.keys());
        }
        return (outcome, status, nanos) -> kept(
                        calls,
                        new CallLabels(call.service().name(), call.resource(), outcome),
                        labels -> timed(
                                "inlay.backend.calls",
                                "inlay.backend.duration",
                                "Lookups",
                                Tags.of(
                                        "service",
                                        labels.service,
                                        "resource",
                                        labels.resource,
                                        "outcome",
                                        labels.outcome.label())))
                .add(nanos);
    }

    @Override
    public void cacheRead(String resource, int level, int hits, int misses, int stale) {
        Results results = kept(
                caches,
                resource,
                name -> new Results(result(name, "hit"), result(name, "miss"), result(name, "stale")));
        results.hit.increment(hits);
        results.miss.increment(misses);
        results.stale.increment(stale);
    }

    @Override
    public void ended(Summary summary) {
        kept(
                        requests,
                        new RequestLabels(summary.route(), summary.plugin(), summary.status()),
                        labels -> timed(
                                "inlay.requests",
                                "inlay.request.duration",
                                "Requests",
                                tags(labels).and("status", Integer.toString(labels.status))))
                .add(summary.nanos());
        if (summary.embeds()) {
            Fanout fanout = kept(
                    fanouts,
                    new RequestLabels(summary.route(), summary.plugin(), 0),
                    labels -> new Fanout(
                            histogram("inlay.fanout.calls", "Lookups for one request", tags(labels), CALLS),
                            histogram("inlay.fanout.keys", "Distinct keys for one request", tags(labels), KEYS),
                            histogram(
                                    "inlay.fanout.depth", "Rounds of lookups for one request", tags(labels), DEPTHS)));
            fanout.calls.record(summary.calls());
            fanout.keys.record(summary.keys());
            fanout.depth.record(summary.depth());
        }
    }

    private static <K, V> V kept(Map<K, V> meters, K labels, Function<K, V> build) {
        V meter = meters.get(labels);
        return meter != null ? meter : meters.computeIfAbsent(labels, build);
    }

    private static Tags tags(RequestLabels labels) {
        return Tags.of(
                "route",
                labels.route.isEmpty() ? "none" : labels.route,
                "plugin",
                labels.plugin.isEmpty() ? "none" : labels.plugin);
    }

    private Timed timed(String counter, String timer, String what, Tags tags) {
        return new Timed(
                Counter.builder(counter).description(what).tags(tags).register(registry),
                Timer.builder(timer)
                        .description(what + ", by how long they took")
                        .tags(tags)
                        .serviceLevelObjectives(LATENCIES)
                        .register(registry));
    }

    private DistributionSummary histogram(String name, String what, Tags tags, double[] buckets) {
        return DistributionSummary.builder(name)
                .description(what)
                .tags(tags)
                .serviceLevelObjectives(buckets)
                .register(registry);
    }

    private Counter result(String resource, String result) {
        return Counter.builder("inlay.cache.lookups")
                .description("Keys looked for in the cache")
                .tags("resource", resource, "result", result)
                .register(registry);
    }
}
