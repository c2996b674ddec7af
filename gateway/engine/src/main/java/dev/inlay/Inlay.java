package dev.inlay;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.limits.Clock;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plugin;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.http.HttpServerRequestInternal;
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

    /** Starts to describe an instance that serves a routes file. The keys that set up the program, such as {@code listen}, {@code tls} and {@code cache.redis}, are checked but not used. */
    public static Builder builder(Vertx vertx, Path routes) {
        return new Builder(vertx, routes);
    }

    @Override
    public void handle(RoutingContext routing) {
        // A blocking handler, or a client of some other library, passes the request on from a thread of its own.
        ContextInternal own = ((HttpServerRequestInternal) routing.request()).context();
        if (own.isRunningOnContext()) {
            serve(routing);
        } else {
            own.runOnContext(ignored -> serve(routing));
        }
    }

    private void serve(RoutingContext routing) {
        if (isReadTwoWays(routing)) {
            routing.next();
        } else if (!routing.response().closed()) {
            // The engine would never hear of a caller who left while an earlier handler waited.
            engine.handle(routing);
        }
    }

    /** Whether the router's guards judged one path and a service would get another, as with {@code /a//../b}. */
    private static boolean isReadTwoWays(RoutingContext routing) {
        String written = routing.request().path();
        String own = written == null ? null : Paths.normalise(written);
        return own != null && !own.equals(written) && !own.equals(routing.normalizedPath());
    }

    /** Reads the file again, for new requests. It fails with a {@link ConfigurationException}, and then the old file stays. */
    public synchronized Future<Void> reload() {
        reloading = reloading.transform(before -> reader.get().compose(engine::reload));
        return reloading;
    }

    /** Drops a resource from the cache, for every caller: for a write that did not pass through this handler. */
    public Future<Void> purge(String resource) {
        Resource known = engine.configuration().catalog().resources().get(resource);
        return known == null
                ? Future.failedFuture(new IllegalArgumentException("there is no resource '" + resource + "'"))
                : engine.purge(known, null);
    }

    /** The calls that plugins add for operators, such as {@code /transactions}. Mount it behind a guard of your own. */
    public Router admin() {
        return engine.pluginAdmin();
    }

    /** Stops the plugins and closes the connections to services. Shut the server down first. */
    public Future<Void> close() {
        return engine.close();
    }

    /** What an {@link Inlay} is made from. */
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
            } catch (InvalidRoutesFile refused) {
                throw new ConfigurationException(refused.faults());
            }
        }
    }
}
