package dev.inlay.internal.observe;

import dev.inlay.model.Catalog;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Records the gateway's metrics in Micrometer. Each meter is built once and kept while its route, service or resource is served. No label holds text that a caller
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

    /** The names in the routes file that is being served. */
    private record Names(Set<String> routes, Set<String> services, Set<String> resources) {
        boolean has(RequestLabels labels) {
            return labels.route.isEmpty() || routes.contains(labels.route);
        }

        boolean has(CallLabels labels) {
            return services.contains(labels.service) && (labels.resource.isEmpty() || hasResource(labels.resource));
        }

        boolean hasResource(String name) {
            return resources.contains(name);
        }
    }

    /** Meters that have the same labels, and are removed together. */
    private interface Group {
        List<Meter> meters();
    }

    private record Single<M extends Meter>(M meter) implements Group {
        @Override
        public List<Meter> meters() {
            return List.of(meter);
        }
    }

    private record Timed(Counter count, Timer duration) implements Group {
        void add(long nanos) {
            count.increment();
            duration.record(nanos, TimeUnit.NANOSECONDS);
        }

        @Override
        public List<Meter> meters() {
            return List.of(count, duration);
        }
    }

    private record Fanout(DistributionSummary calls, DistributionSummary keys, DistributionSummary depth)
            implements Group {
        @Override
        public List<Meter> meters() {
            return List.of(calls, keys, depth);
        }
    }

    private record Results(Counter hit, Counter miss, Counter stale) implements Group {
        @Override
        public List<Meter> meters() {
            return List.of(hit, miss, stale);
        }
    }

    private record ServiceGauge(
            String name, String description, ToDoubleFunction<String> value, Map<String, Single<Gauge>> byService) {}

    private final MeterRegistry registry;
    private final Map<RequestLabels, Timed> requests = new ConcurrentHashMap<>();
    private final Map<RequestLabels, Fanout> fanouts = new ConcurrentHashMap<>();
    private final Map<CallLabels, Timed> calls = new ConcurrentHashMap<>();
    private final Map<String, Single<DistributionSummary>> batches = new ConcurrentHashMap<>();
    private final Map<String, Results> caches = new ConcurrentHashMap<>();
    private final Map<String, ServiceCounters> services = new ConcurrentHashMap<>();
    private final List<ServiceGauge> serviceGauges = new ArrayList<>();
    private volatile Names served = new Names(Set.of(), Set.of(), Set.of());

    public Metrics(MeterRegistry registry) {
        this.registry = registry;
    }

    /**
     * Adds a gauge that each service has for as long as it is served. Call it before {@link #serve}. A gauge cannot be
     * registered again, so it asks for its value by the service's name.
     */
    public synchronized void addServiceGauge(String name, String description, ToDoubleFunction<String> value) {
        serviceGauges.add(new ServiceGauge(name, description, value, new HashMap<>()));
    }

    /** Follows a new routes file: the meters of routes, services and resources that it lacks are removed. */
    public synchronized void serve(Catalog catalog) {
        Names names = new Names(
                catalog.routes().stream().map(RouteLabel::of).collect(Collectors.toSet()),
                catalog.services().keySet(),
                catalog.resources().keySet());
        served = names;
        prune(requests, names::has);
        prune(fanouts, names::has);
        prune(calls, names::has);
        prune(batches, names.resources::contains);
        prune(caches, names.resources::contains);
        services.forEach((name, counters) -> {
            if (!names.services.contains(name)) {
                services.remove(name);
                counters.remove();
            }
        });
        names.services.forEach(
                service -> services.computeIfAbsent(service, name -> new ServiceCounters(registry, name)));
        for (ServiceGauge gauge : serviceGauges) {
            prune(gauge.byService, names.services::contains);
            names.services.forEach(service -> gauge.byService.computeIfAbsent(
                    service,
                    name -> new Single<>(Gauge.builder(gauge.name, name, gauge.value)
                            .description(gauge.description)
                            .tag("service", name)
                            .strongReference(true)
                            .register(registry))));
        }
    }

    private <K> void prune(Map<K, ? extends Group> groups, Predicate<K> stays) {
        groups.entrySet().removeIf(entry -> {
            boolean gone = !stays.test(entry.getKey());
            if (gone) {
                entry.getValue().meters().forEach(registry::remove);
            }
            return gone;
        });
    }

    @Override
    public CallListener callStarted(CallInfo call, MultiMap headers) {
        if (call.kind() != Kind.LOOKUP) {
            ServiceCounters counters = services.get(call.service().name());
            return counters == null ? CallListener.NONE : counters.listener(call.kind());
        }
        Single<DistributionSummary> batch = call.keys() == 0
                ? null
                : kept(
                        batches,
                        call.resource(),
                        Names::hasResource,
                        resource -> new Single<>(histogram(
                                "inlay.batch.keys", "Keys in one lookup", Tags.of("resource", resource), KEYS)));
        if (batch != null) {
            batch.meter.record(call.keys());
        }
        return (outcome, status, nanos) ->
                callEnded(new CallLabels(call.service().name(), call.resource(), outcome), nanos);
    }

    @Override
    public void callNotSent(CallInfo call, NotSent reason) {
        ServiceCounters counters = services.get(call.service().name());
        if (counters != null && reason == NotSent.BREAKER_OPEN) {
            counters.countRefusal();
        }
    }

    private void callEnded(CallLabels call, long nanos) {
        Timed timed = kept(
                calls,
                call,
                Names::has,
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
                                labels.outcome.label())));
        if (timed != null) {
            timed.add(nanos);
        }
    }

    @Override
    public void cacheRead(String resource, int level, int hits, int misses, int stale) {
        Results results = kept(
                caches,
                resource,
                Names::hasResource,
                name -> new Results(result(name, "hit"), result(name, "miss"), result(name, "stale")));
        if (results != null) {
            results.hit.increment(hits);
            results.miss.increment(misses);
            results.stale.increment(stale);
        }
    }

    @Override
    public void ended(Summary summary) {
        Timed timed = kept(
                requests,
                new RequestLabels(summary.route(), summary.plugin(), summary.status()),
                Names::has,
                labels -> timed(
                        "inlay.requests",
                        "inlay.request.duration",
                        "Requests",
                        tags(labels).and("status", Integer.toString(labels.status))));
        if (timed != null) {
            timed.add(summary.nanos());
        }
        Fanout fanout = !summary.embeds()
                ? null
                : kept(
                        fanouts,
                        new RequestLabels(summary.route(), summary.plugin(), 0),
                        Names::has,
                        labels -> new Fanout(
                                histogram("inlay.fanout.calls", "Lookups for one request", tags(labels), CALLS),
                                histogram("inlay.fanout.keys", "Distinct keys for one request", tags(labels), KEYS),
                                histogram(
                                        "inlay.fanout.depth",
                                        "Rounds of lookups for one request",
                                        tags(labels),
                                        DEPTHS)));
        if (fanout != null) {
            fanout.calls.record(summary.calls());
            fanout.keys.record(summary.keys());
            fanout.depth.record(summary.depth());
        }
    }

    /** The meters for some labels. It is null for a request that has outlived them, which must not bring them back. */
    private <K, V> @Nullable V kept(Map<K, V> meters, K labels, BiPredicate<Names, K> isServed, Function<K, V> build) {
        V meter = meters.get(labels);
        if (meter != null) {
            return meter;
        }
        synchronized (this) {
            return isServed.test(served, labels) ? meters.computeIfAbsent(labels, build) : null;
        }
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
