package dev.inlay.internal.engine;

import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.internal.compose.Compression;
import dev.inlay.internal.compose.CourierFactory;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.identity.CallerSettings;
import dev.inlay.internal.identity.IdentityResolver;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.MemoryBudget;
import dev.inlay.internal.limits.RequestLimit;
import dev.inlay.internal.observe.Metrics;
import dev.inlay.internal.observe.RequestObserver;
import dev.inlay.internal.request.Deployment;
import dev.inlay.internal.upstream.Breaker;
import dev.inlay.internal.upstream.ConnectionPool;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Host;
import dev.inlay.spi.Plugin;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Wires the gateway together. It owns what outlives a reload (connections, the cache, meters and plugins) and the
 * current {@link Deployment}.
 */
public final class Engine {
    private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

    private static final long SWEEP_MILLIS = 1000;

    private final Vertx vertx;
    private final Clock clock;
    private final ConnectionPool pool;
    private final MemoryBudget memory = new MemoryBudget();
    private final RequestLimit requests = new RequestLimit();
    private final CourierFactory couriers;
    private final RequestDispatcher dispatcher;

    private final MeterRegistry registry;
    private final Metrics metrics;
    private final EntityCache cache;
    private final long sweeper;
    private final @Nullable RemoteCache remote;
    private final Router admin;
    private final List<Plugin> started = new CopyOnWriteArrayList<>();
    private volatile Deployment deployment;

    private Engine(
            Vertx vertx,
            Configuration configuration,
            MeterRegistry registry,
            Clock clock,
            @Nullable RemoteCache remote) {
        this.remote = remote;
        this.vertx = vertx;
        this.clock = clock;
        this.registry = registry;
        this.pool = new ConnectionPool(vertx);
        this.metrics = new Metrics(registry);

        this.cache = new EntityCache(configuration.settings().cacheSize(), clock, remote);
        this.sweeper =
                vertx.setPeriodic(SWEEP_MILLIS, id -> vertx.executeBlocking(Executors.callable(cache::sweep), false));
        this.admin = Router.router(vertx);
        this.deployment = Deployment.of(configuration, identities(configuration, null), Map.of(), pool, cache, clock);
        this.couriers = new CourierFactory(vertx, clock, pool, memory, () -> deployment);
        this.dispatcher =
                new RequestDispatcher(vertx, clock, () -> deployment, memory, requests, couriers, request -> metrics);
    }

    /** Starts the plugins that the file lists. It fails if one of them does. */
    public static Future<Engine> start(Vertx vertx, Configuration configuration, MeterRegistry registry, Clock clock) {
        return start(vertx, configuration, registry, clock, null);
    }

    /** The same, with a remote cache behind the local one. The engine opens and closes it. */
    public static Future<Engine> start(
            Vertx vertx,
            Configuration configuration,
            MeterRegistry registry,
            Clock clock,
            @Nullable RemoteCache remote) {
        if (remote == null && configuration.settings().redis() != null) {
            LOG.warn("Only the gateway program reads 'cache.redis'; this engine shares nothing with other replicas");
        }
        Compression.preload();
        Engine engine = new Engine(vertx, configuration, registry, clock, remote);
        Gauge.builder("inlay.buffered", engine.memory, MemoryBudget::held)
                .baseUnit("bytes")
                .description("Held against max-buffered")
                .register(registry);
        Gauge.builder("inlay.requests.active", engine.requests, RequestLimit::active)
                .description("Counted against max-requests")
                .register(registry);
        engine.metrics.addServiceGauge(
                "inlay.breaker.state",
                "0 closed, 1 open, 2 half open",
                service -> engine.breaker(service).gauge());
        engine.metrics.addServiceGauge(
                "inlay.upstream.ejected",
                "Replicas of the service that are ejected",
                service -> engine.ejected(service).size());
        Future<Void> opened = remote == null ? Future.succeededFuture() : remote.open(engine.cache);
        return opened.compose(ready -> engine.serve(engine.deployment))
                .map(engine)
                .recover(failure -> engine.close().transform(closed -> Future.failedFuture(failure)));
    }

    /**
     * Serves new requests from another file. If that fails, the old file stays. Do not call it again before it has
     * completed.
     */
    public Future<Void> reload(Configuration configuration) {
        return vertx.executeBlocking(
                        () -> Deployment.of(
                                configuration,
                                identities(configuration, deployment.identities()),
                                deployment.upstreams(),
                                pool,
                                cache,
                                clock),
                        false)
                .compose(this::serve);
    }

    private IdentityResolver identities(Configuration configuration, @Nullable IdentityResolver previous) {
        return new IdentityResolver(CallerSettings.of(configuration.catalog()), vertx, clock, previous);
    }

    private Future<Void> serve(Deployment next) {
        next.identities().prefetchKeys();
        Future<Void> ready = Future.succeededFuture();
        for (Plugin plugin : next.configuration().plugins()) {
            if (!started.contains(plugin)) {
                ready = ready.compose(
                        before -> plugin.start(new PluginHost(next)).onSuccess(done -> started.add(plugin)));
            }
        }
        for (Plugin plugin : next.configuration().available()) {
            ready = ready.compose(before -> startUnlisted(plugin, next));
        }
        return ready.map(done -> {
            if (next == deployment
                    || !next.catalog().limits().equals(deployment.catalog().limits())) {
                MemoryWarnings.of(next.catalog().limits(), Runtime.getRuntime().maxMemory())
                        .forEach(LOG::warn);
            }
            metrics.serve(next.catalog());
            Deployment previous = deployment;
            deployment = next;
            previous.retireFor(next);
            cache.resize(next.configuration().settings().cacheSize());

            return null;
        });
    }

    private Future<Void> startUnlisted(Plugin plugin, Deployment next) {
        return started.contains(plugin)
                ? Future.succeededFuture()
                : plugin.startUnlisted(new PluginHost(next))
                        .map(running -> running && started.add(plugin))
                        .mapEmpty();
    }

    /** Stops the plugins and closes all connections. Drain the requests first. */
    public Future<Void> close() {
        vertx.cancelTimer(sweeper);
        return Future.join(started.stream().map(Plugin::stop).toList())
                .eventually(pool::close)
                .eventually(() -> remote == null ? Future.succeededFuture() : remote.close())
                .mapEmpty();
    }

    /** Serves a request, and responds with 404 if no route matches it. */
    public void handle(HttpServerRequest request) {
        dispatcher.dispatch(request, null);
    }

    /** Serves a request on someone else's router, and passes on one that it has no route for. */
    public void handle(RoutingContext routing) {
        dispatcher.dispatch(routing.request(), routing);
    }

    /** Adds an observer of the requests that begin from now on. */
    public void observe(RequestObserver another) {
        dispatcher.addObserver(another);
    }

    public Configuration configuration() {
        return deployment.configuration();
    }

    /** The calls that plugins add to the admin port. */
    public Router pluginAdmin() {
        return admin;
    }

    public Breaker.State breaker(String service) {
        Upstream upstream = deployment.upstreams().get(service);
        return upstream == null ? Breaker.State.CLOSED : upstream.breaker().state();
    }

    /** Names a service's ejected replicas, for operators: a URL each, with the address if its host is a name. */
    public List<String> ejected(String service) {
        Upstream upstream = deployment.upstreams().get(service);
        return upstream == null ? List.of() : upstream.ejected();
    }

    /** Invalidates, for every caller, all of a resource's cache entries, or those that may show some entities. */
    public Future<Void> purge(Resource resource, @Nullable List<Key> ids) {
        return ids == null
                ? deployment.invalidator().purge(resource)
                : deployment.invalidator().purge(resource, ids);
    }

    private final class PluginHost implements Host {
        private final Deployment first;
        private final Deployment before = deployment;

        PluginHost(Deployment first) {
            this.first = first;
        }

        @Override
        public Vertx vertx() {
            return vertx;
        }

        @Override
        public Catalog catalog() {
            return (deployment == before ? first : deployment).catalog();
        }

        @Override
        public Courier courier() {
            return couriers.anonymous();
        }

        @Override
        public MeterRegistry meters() {
            return registry;
        }

        @Override
        public Router admin() {
            return admin;
        }

        @Override
        public String withoutSecrets(String text) {
            return configuration().secrets().hideStrictly(text);
        }
    }
}
