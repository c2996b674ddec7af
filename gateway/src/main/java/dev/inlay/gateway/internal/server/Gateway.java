package dev.inlay.gateway.internal.server;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.gateway.internal.admin.AdminPort;
import dev.inlay.gateway.internal.admin.Readiness;
import dev.inlay.gateway.internal.redis.RedisCache;
import dev.inlay.gateway.internal.telemetry.Telemetry;
import dev.inlay.gateway.internal.warmup.WarmUp;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.FatalErrors;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.ext.web.Router;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running gateway: the engine, the traffic and admin ports, and the reloader. Starting and closing both block. */
public final class Gateway implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

    private final Vertx vertx;
    private final Engine engine;
    private final Ports ports;
    private final TrafficServers trafficServers;
    private final Reloader reloader;
    private final HttpServer admin;
    private final @Nullable Telemetry telemetry;
    private final @Nullable WarmUp warmUp;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Gateway(
            Vertx vertx,
            Ports ports,
            Configuration initial,
            Supplier<Configuration> reader,
            PrometheusMeterRegistry meters,
            @Nullable Telemetry telemetry,
            Clock clock) {
        this.vertx = vertx;
        this.ports = ports;
        this.telemetry = telemetry;
        // The reloader is created first, so that it notices a file that changes while the engine starts.
        reloader = new Reloader(vertx, reader, initial, this::serve);
        reloader.status().bindTo(meters);
        new JvmMemoryMetrics().bindTo(meters);
        new ProcessorMetrics().bindTo(meters);
        String redis = initial.settings().redis();
        engine = await(Engine.start(
                vertx, initial, meters, clock, redis == null ? null : new RedisCache(vertx, redis, meters, clock)));
        if (telemetry != null) {
            engine.observe(telemetry);
        }
        trafficServers = new TrafficServers(vertx, engine, ports, meters);
        warmUp = initial.settings().warmUp().isZero()
                ? null
                : new WarmUp(initial, sample -> new WarmUpGateway(sample, telemetry, clock));
        Router routes = new AdminPort(
                        vertx, engine, meters::scrape, this::readiness, reloader::reload, reloader.status())
                .router();
        Settings.Address address = initial.settings().admin();
        try {
            await(trafficServers.start());
            HttpServerOptions adminOptions = new HttpServerOptions();
            ports.guardAdmin(adminOptions);
            admin = await(vertx.createHttpServer(adminOptions)
                    .requestHandler(routes)
                    .listen(address.port(), address.host())
                    .recover(failure -> Future.failedFuture(StartFailure.ofPort("admin", address, failure))));
        } catch (StartFailure failure) {
            await(engine.close());
            throw failure;
        }
        reloader.watch();
        LOG.info("Serving on {}, with the admin port on {}", url(), adminUrl());
        if (warmUp != null) {
            warmUp.start();
        }
    }

    /**
     * Reads a file and serves it.
     *
     * @throws InvalidRoutesFile if the file has faults
     * @throws StartFailure if a port, a plugin, the access log or the traces cannot be opened
     */
    public static Gateway start(Path file, Map<String, String> environment, Clock clock) {
        PluginRegistry plugins = new PluginRegistry(List.of());
        Configuration initial = Configuration.read(file, environment, plugins);
        Supplier<Configuration> reader = () -> {
            Configuration next = Configuration.read(file, environment, plugins);
            RestartCheck.require(file, initial.settings(), next.settings());
            return next;
        };
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        Telemetry telemetry;
        try {
            telemetry = Telemetry.open(initial.settings(), environment, meters);
        } catch (IllegalArgumentException wrong) {
            throw new StartFailure(String.valueOf(wrong.getMessage()), wrong);
        }
        Ports ports = new Ports(initial.catalog().limits());
        Vertx vertx = vertx(ports);
        try {
            return new Gateway(vertx, ports, initial, reader, meters, telemetry, clock);
        } catch (RuntimeException failure) {
            stop(vertx, telemetry);
            throw failure;
        }
    }

    static Vertx vertx(Ports ports) {
        return Vertx.builder()
                .with(new VertxOptions().setEventLoopPoolSize(TrafficServers.EVENT_LOOPS))
                .withTransport(ports.transport())
                .build()
                .exceptionHandler(Gateway::unhandled);
    }

    private Readiness readiness() {
        if (!trafficServers.isReady()) {
            return Readiness.DRAINING;
        }
        return warmUp == null || warmUp.isOver() ? Readiness.READY : Readiness.WARMING_UP;
    }

    private static void unhandled(Throwable failure) {
        FatalErrors.escalate(failure);
        LOG.error("Unhandled exception", failure);
    }

    /** Closes Vert.x before the telemetry, so that the requests that are cut off are still logged and traced. */
    static void stop(Vertx vertx, @Nullable Telemetry telemetry) {
        vertx.close().await();
        if (telemetry != null) {
            telemetry.close();
        }
    }

    private Future<Void> serve(Configuration next) {
        return trafficServers
                .use(next.settings())
                .compose(done -> engine.reload(next))
                .onSuccess(done -> ports.use(next.catalog().limits()));
    }

    private static <T> T await(Future<T> future) {
        return future.recover(failure -> Future.failedFuture(
                        failure instanceof StartFailure
                                ? failure
                                : new StartFailure(
                                        requireNonNullElse(failure.getMessage(), failure.toString()), failure)))
                .await();
    }

    /** Blocks until the warm-up is over, if there is one. */
    public void awaitWarmUp() throws InterruptedException {
        if (warmUp != null) {
            warmUp.await();
        }
    }

    public Engine engine() {
        return engine;
    }

    /** Returns the URL at which callers on this machine reach the traffic port. */
    public String url() {
        return trafficServers.url();
    }

    public String adminUrl() {
        return TrafficServers.url(
                false, engine.configuration().settings().admin().host(), admin.actualPort());
    }

    private void stopBackgroundWork() {
        reloader.stop();
        if (warmUp != null) {
            warmUp.stop();
        }
    }

    /** Stops accepting, and lets running requests finish. */
    public void drain() {
        stopBackgroundWork();
        trafficServers.drain().otherwiseEmpty().await();
    }

    /** Closes the gateway, and ends any request that is still running. */
    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            stopBackgroundWork();
            engine.close()
                    .onFailure(failure -> LOG.warn("Closing failed", failure))
                    .otherwiseEmpty()
                    .await();
            stop(vertx, telemetry);
        }
    }
}
