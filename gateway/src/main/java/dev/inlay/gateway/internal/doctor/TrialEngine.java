package dev.inlay.gateway.internal.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.gateway.internal.loopback.LoopbackRequest;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.routing.RouteTable;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.internal.upstream.Breaker;
import dev.inlay.model.Catalog;
import dev.inlay.model.Limits;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's real engine, through which the doctor sends trial requests. It has only the built-in plugins that read,
 * and no Redis, so it recovers no journal and shares nothing with a running gateway. Its methods block.
 */
final class TrialEngine implements AutoCloseable {
    private final Vertx vertx;
    private final Configuration configuration;
    private final RouteTable routes;
    private final MultiMap callerHeaders;
    private @Nullable Engine engine;
    private volatile RequestListener current = RequestListener.NONE;

    TrialEngine(Vertx vertx, Configuration file, MultiMap callerHeaders) {
        List<Configuration.MountedRoute> reading = file.routes().stream()
                .map(mounted -> new Configuration.MountedRoute(
                        mounted.route(),
                        mounted.access(),
                        mounted.plugins().stream()
                                .filter(each -> EmbedPath.DIALECTS.contains(
                                        each.plugin().name()))
                                .toList()))
                .toList();
        this.vertx = vertx;
        this.configuration = new Configuration(
                file.catalog(), withoutRedis(file.settings()), reading, List.of(), Set.of(), file.secrets());
        this.routes = new RouteTable(reading);
        this.callerHeaders = callerHeaders;
    }

    /** The file's routes, each with the plugins that trials can use. */
    List<Configuration.MountedRoute> routes() {
        return configuration.routes();
    }

    /** Whether a GET of this target reaches this route, and its plugins accept the query. It makes no call. */
    boolean accepts(Route route, String target) {
        try {
            RoutedRequest request = RoutedRequest.of(routes, "GET", host(route), target, headers(route));
            if (request == null || request.route() != route) {
                return false;
            }
            request.plan(configuration.catalog());
            return true;
        } catch (Problem refused) {
            return false;
        }
    }

    /** Whether earlier trials have opened the service's breaker, so that another would say nothing new. */
    boolean hasOpenBreaker(Service service) {
        return engine != null && engine.breaker(service.name()) != Breaker.State.CLOSED;
    }

    /** Sends a GET as a caller of the route would, with {@code maxLookups} in place of {@code limits.max-calls}. */
    Trial send(Route route, String target, int maxLookups) {
        Engine running = engineFor(maxLookups);
        Trial trial = new Trial(target, configuration.secrets());
        current = trial;
        new LoopbackRequest(HttpMethod.GET, target, headers(route), "")
                .send(vertx, configuration.settings().tls(), running::handle, trial::read)
                .otherwise(trial::brokeOff)
                .await();
        return trial;
    }

    private Engine engineFor(int maxLookups) {
        if (engine == null) {
            engine = Engine.start(vertx, limitedTo(maxLookups), new CompositeMeterRegistry(), Clock.SYSTEM)
                    .await();
            engine.observe(request -> current);
        } else if (engine.configuration().catalog().limits().maxCalls() != maxLookups) {
            engine.reload(limitedTo(maxLookups)).await();
        }
        return engine;
    }

    private MultiMap headers(Route route) {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap().addAll(callerHeaders);
        return headers.remove(HttpHeaders.ACCEPT_ENCODING)
                .set(HttpHeaders.HOST, host(route))
                .set(HttpHeaders.ACCEPT, requireNonNullElse(headers.get(HttpHeaders.ACCEPT), "application/json"));
    }

    /** The host by which callers know the gateway, which services see in {@code X-Forwarded-Host}. */
    private String host(Route route) {
        Settings.Address listen = configuration.settings().listen();
        Settings.Address local = new Settings.Address(
                listen.host().matches("0\\.0\\.0\\.0|::") ? "localhost" : listen.host(),
                listen.port() == 0 ? 8080 : listen.port());
        return requireNonNullElse(
                callerHeaders.get(HttpHeaders.HOST),
                route.hosts().stream().sorted().findFirst().orElse(local.toString()));
    }

    private Configuration limitedTo(int maxLookups) {
        Catalog catalog = configuration.catalog();
        Limits limits = catalog.limits();
        Catalog limited = new Catalog(
                new Limits(
                        limits.maxDepth(),
                        maxLookups,
                        limits.maxEntities(),
                        limits.maxBody(),
                        limits.maxIncluded(),
                        limits.deadline(),
                        limits.maxRequests(),
                        limits.maxBuffered(),
                        limits.extensions()),
                catalog.services(),
                catalog.resources(),
                catalog.relations(),
                catalog.routes(),
                catalog.journal(),
                catalog.extensions());
        return new Configuration(
                limited,
                configuration.settings(),
                configuration.routes(),
                List.of(),
                Set.of(),
                configuration.secrets());
    }

    private static Settings withoutRedis(Settings settings) {
        return new Settings(
                settings.listen(),
                settings.admin(),
                null,
                null,
                settings.tls(),
                settings.cacheSize(),
                null,
                settings.trustForwarded(),
                null,
                settings.warmUp());
    }

    @Override
    public void close() {
        if (engine != null) {
            engine.close().await();
        }
    }
}
