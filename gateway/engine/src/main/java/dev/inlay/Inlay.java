package dev.inlay;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plugin;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Inlay as a handler for any vertx-web {@link Router}. A request that matches no route goes on to the next handler.
 * One instance serves any number of routers and verticles. An earlier handler that waits must pause the request.
 *
 * <pre>{@code
 * Inlay.builder(vertx, Path.of("routes.yaml")).start()
 *         .onSuccess(inlay -> router.route().handler(authentication).handler(inlay));
 * }</pre>
 */
public final class Inlay implements Handler<RoutingContext> {
    private final Engine engine;
    private final Supplier<Future<Configuration>> reader;
    private Future<Void> reloading = Future.succeededFuture();

    private Inlay(Engine engine, Supplier<Future<Configuration>> reader) {
        this.engine = engine;
        this.reader = reader;
    }

    /**
     * Returns a builder for an instance that serves a routes file. The keys that set up the standalone program, such as
     * {@code listen}, {@code tls} and {@code cache.redis}, are checked but not used.
     */
    public static Builder builder(Vertx vertx, Path routes) {
        return new Builder(vertx, routes);
    }

    @Override
    public void handle(RoutingContext routing) {
        // A blocking handler, or another library's client, may pass the request on from its own thread.
        Context context = EventLoops.of(routing.request());
        if (EventLoops.isCurrent(context)) {
            serve(routing);
        } else {
            context.runOnContext(ignored -> serve(routing));
        }
    }

    private void serve(RoutingContext routing) {
        if (hasAmbiguousPath(routing)) {
            routing.next();
        } else if (!routing.response().closed()) {
            // If the caller disconnected while an earlier handler waited, the engine would get no close event.
            engine.handle(routing);
        }
    }

    /**
     * Whether the router and the engine normalise the path differently, as with {@code /a//../b}. The router's access
     * checks would then have approved one path while the service received another.
     */
    private static boolean hasAmbiguousPath(RoutingContext routing) {
        String raw = routing.request().path();
        String normalised = raw == null ? null : Paths.normalise(raw);
        return normalised != null && !normalised.equals(raw) && !normalised.equals(routing.normalizedPath());
    }

    /**
     * Reloads the routes file for new requests. If the file is invalid, the future fails with a {@link
     * ConfigurationException} and the old configuration stays in use.
     */
    public synchronized Future<Void> reload() {
        reloading = reloading.transform(before -> reader.get().compose(engine::reload));
        return reloading;
    }

    /** Invalidates a resource's cache entries for all callers. Use it after a write that bypassed this handler. */
    public Future<Void> purge(String resource) {
        Resource known = engine.configuration().catalog().resources().get(resource);
        return known == null
                ? Future.failedFuture(new IllegalArgumentException("there is no resource '" + resource + "'"))
                : engine.purge(known, null);
    }

    /**
     * Returns the admin endpoints that plugins add, such as {@code /transactions}. Mount them behind your own
     * authentication.
     */
    public Router admin() {
        return engine.pluginAdmin();
    }

    /** Stops the plugins and closes the connections to services. Shut the server down first. */
    public Future<Void> close() {
        return engine.close();
    }

    /** Collects the options of an {@link Inlay} and starts it. */
    public static final class Builder {
        private final Vertx vertx;
        private final Path routes;
        private final List<Plugin> plugins = new ArrayList<>();
        private Map<String, String> environment = System.getenv();
        private MeterRegistry meters = new CompositeMeterRegistry();

        private Builder(Vertx vertx, Path routes) {
            this.vertx = vertx;
            this.routes = routes;
        }

        /** Adds a plugin to those on the class path. */
        public Builder plugin(Plugin plugin) {
            plugins.add(plugin);
            return this;
        }

        /** Gives the values for {@code ${NAME}}, in place of the process's environment. */
        public Builder environment(Map<String, String> variables) {
            environment = Map.copyOf(variables);
            return this;
        }

        /** Records metrics here; by default they go nowhere. */
        public Builder meters(MeterRegistry registry) {
            meters = registry;
            return this;
        }

        /** Reads the file and starts its plugins. A bad file fails it with a {@link ConfigurationException}. */
        public Future<Inlay> start() {
            Map<String, String> variables = environment;
            MeterRegistry registry = meters;
            List<Plugin> given = List.copyOf(plugins);
            return vertx.executeBlocking(() -> new PluginRegistry(given), false).compose(available -> {
                Supplier<Future<Configuration>> reader =
                        () -> vertx.executeBlocking(() -> read(variables, available), false);
                return reader.get()
                        .compose(configuration -> Engine.start(vertx, configuration, registry, Clock.SYSTEM))
                        .map(engine -> new Inlay(engine, reader));
            });
        }

        private Configuration read(Map<String, String> variables, PluginRegistry available) {
            try {
                return Configuration.read(routes, variables, available);
            } catch (InvalidRoutesFile invalid) {
                throw new ConfigurationException(invalid.faults());
            }
        }
    }
}
