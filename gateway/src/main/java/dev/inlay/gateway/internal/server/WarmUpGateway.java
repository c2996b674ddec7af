package dev.inlay.gateway.internal.server;

import dev.inlay.gateway.internal.telemetry.Telemetry;
import dev.inlay.gateway.internal.warmup.SampleGateway;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.limits.Clock;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import org.jspecify.annotations.Nullable;

/** The warm-up's gateway. It is built from the same parts as the real one, with its own Vert.x, engine and meters. */
final class WarmUpGateway implements SampleGateway {
    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final @Nullable Telemetry telemetry;
    private final Vertx vertx;
    private final Engine engine;
    private final TrafficServers servers;

    WarmUpGateway(Configuration sample, @Nullable Telemetry real, Clock clock) {
        Ports ports = new Ports(sample.catalog().limits());
        vertx = Gateway.vertx(ports);
        telemetry = real == null ? null : real.discarding(meters);
        try {
            engine = Engine.start(vertx, sample, meters, clock).await();
            if (telemetry != null) {
                engine.observe(telemetry);
            }
            servers = new TrafficServers(vertx, engine, ports, meters);
            servers.start().await();
        } catch (RuntimeException failure) {
            Gateway.stop(vertx, telemetry);
            throw failure;
        }
    }

    @Override
    public int port() {
        return servers.port();
    }

    @Override
    public void close() {
        engine.close().otherwiseEmpty().await();
        Gateway.stop(vertx, telemetry);
        meters.close();
    }
}
