package dev.inlay.internal.config;

import dev.inlay.model.Limits;
import java.time.Duration;

/**
 * The limits on callers' connections, from the file's {@code limits} section.
 *
 * @param maxConnections 0 if the file does not set it
 */
public record ConnectionLimits(Duration headerTimeout, Duration idleTimeout, int maxConnections) {
    private static final int DEFAULT_MAX_CONNECTIONS = 10_000;

    private static final ConnectionLimits DEFAULTS =
            new ConnectionLimits(Duration.ofSeconds(10), Duration.ofMinutes(15), 0);

    public static ConnectionLimits of(Limits limits) {
        return limits.extensions().get(ConnectionLimits.class, DEFAULTS);
    }

    /** The file's {@code max-connections}, or its default. */
    public int connections() {
        return maxConnections == 0 ? DEFAULT_MAX_CONNECTIONS : maxConnections;
    }

    static ConnectionLimits read(ConfigSection limits) {
        return new ConnectionLimits(
                limits.get("header-timeout").duration(DEFAULTS.headerTimeout),
                limits.get("idle-timeout").duration(DEFAULTS.idleTimeout),
                limits.get("max-connections").number(DEFAULTS.maxConnections, 1));
    }
}
