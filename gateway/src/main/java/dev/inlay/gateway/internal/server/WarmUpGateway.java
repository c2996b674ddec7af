package dev.inlay.gateway.internal.server;

import dev.inlay.gateway.internal.warmup.SampleGateway;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.limits.Clock;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;

/** The warm-up's gateway. It is built from the same parts as the real one, with its own Vert.x, engine and meters. */
final class WarmUpGateway implements SampleGateway {
    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Vertx vertx;
    private final Engine engine;
    private final TrafficServers servers;

    WarmUpGateway(Configuration sample, Clock clock) {
        Ports ports = new Ports(sample.catalog().limits());
        vertx = Gateway.vertx(ports);
        try {
            engine = Engine.start(vertx, sample, meters, clock).await();
            servers = new TrafficServers(vertx, engine, ports, meters);
            servers.start().await();
        } catch (RuntimeException failure) {
            vertx.close().await();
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
        vertx.close().await();
        meters.close();
    }
}
