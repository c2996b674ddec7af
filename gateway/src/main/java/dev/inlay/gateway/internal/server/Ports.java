package dev.inlay.gateway.internal.server;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.inlay.internal.config.ConnectionLimits;
import dev.inlay.internal.vertx.GuardedTransport;
import dev.inlay.internal.vertx.PortGuard;
import dev.inlay.internal.vertx.PortLimits;
import dev.inlay.model.Limits;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.http.HttpServerOptions;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shares the process's file descriptors among the traffic port, the admin port and outgoing connections, and makes each
 * port's guard. The admin port's share is set aside first, so that it always answers.
 */
final class Ports {
    private static final Logger LOG = LoggerFactory.getLogger(Ports.class);
    private static final int ADMIN_CONNECTIONS = 64;
    private static final long ADMIN_HEADER_BYTES = 1 << 20;

    /** For logs, the journal, files that are reloaded, and connections that are being closed. */
    private static final int OTHER_DESCRIPTORS = 96;

    private static final int DESCRIPTORS_PER_EVENT_LOOP = 4;
    private static final int MIN_SOCKETS = 16;

    /** Unfinished headers may hold this fraction of {@code max-buffered}, beside it. */
    private static final int HEADER_FRACTION = 8;

    /** A connection that has only just been opened, or used, is about to carry a request. */
    private static final Duration EVICT_AFTER = Duration.ofSeconds(1);

    private final long sockets;
    private final GuardedTransport transport;
    private volatile PortLimits traffic;

    Ports(Limits limits) {
        sockets = Math.max(
                MIN_SOCKETS,
                freeDescriptors()
                        - ADMIN_CONNECTIONS
                        - OTHER_DESCRIPTORS
                        - (long) DESCRIPTORS_PER_EVENT_LOOP * TrafficServers.EVENT_LOOPS);
        transport = new GuardedTransport(sockets);
        traffic = trafficLimits(limits);
    }

    private static long freeDescriptors() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system
                        && system.getMaxFileDescriptorCount() > 0
                ? system.getMaxFileDescriptorCount() - system.getOpenFileDescriptorCount()
                : Integer.MAX_VALUE;
    }

    GuardedTransport transport() {
        return transport;
    }

    /** Applies a reloaded file's limits. */
    void use(Limits limits) {
        traffic = trafficLimits(limits);
    }

    private PortLimits trafficLimits(Limits limits) {
        ConnectionLimits wanted = ConnectionLimits.of(limits);
        // Each caller's connection may need one to a service.
        long possible = sockets / 2;
        if (wanted.maxConnections() > possible) {
            LOG.warn(
                    "max-connections is {}, but the file descriptors allow only {}; raise 'ulimit -n'",
                    wanted.maxConnections(),
                    possible);
        }

        return new PortLimits(
                (int) Math.min(wanted.connections(), possible),
                wanted.headerTimeout(),
                wanted.idleTimeout(),
                limits.maxBuffered() / HEADER_FRACTION,
                EVICT_AFTER);
    }

    /** Makes the traffic port's guard. That port must be the next to listen. */
    PortGuard guardTraffic(HttpServerOptions options, MeterRegistry meters) {
        PortGuard guard = new PortGuard(options, () -> traffic);
        transport.guardNextListener(guard);
        transport.count(guard);
        Gauge.builder("inlay.connections.open", guard, PortGuard::connections)
                .description("Counted against max-connections")
                .register(meters);
        FunctionCounter.builder("inlay.connections.refused", guard, PortGuard::refused)
                .description("Closed at once, for max-connections")
                .register(meters);
        return guard;
    }

    /** Guards the admin port, which must be the next to listen. Any idle connection gives way to a new one there. */
    void guardAdmin(HttpServerOptions options) {
        transport.guardNextListener(new PortGuard(
                options,
                () -> new PortLimits(
                        ADMIN_CONNECTIONS,
                        traffic.headerTimeout(),
                        traffic.idleTimeout(),
                        ADMIN_HEADER_BYTES,
                        Duration.ZERO)));
    }
}
