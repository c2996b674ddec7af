package dev.inlay.gateway.internal.cli;

import java.util.Map;

/** Sets defaults for the system properties of Vert.x, Netty and the log. An operator's own {@code -D} wins. */
final class RuntimeDefaults {
    private static final Map<String, String> DEFAULTS = Map.of(
            "io.netty.leakDetection.level",
            "disabled",
            // With a heap of up to 512 MB, the adaptive allocator creates and clears a buffer for many reads and
            // writes.
            "io.netty.allocator.type",
            "pooled",
            "vertx.disableMetrics",
            "true",
            // Timings read the clock twice for every event, only to warn of a blocked event loop.
            "vertx.disableContextTimings",
            "true",
            "vertx.disableFileCPResolving",
            "true",
            // WebSockets are tunnelled as bytes, so Vert.x's own WebSocket support would only add overhead.
            "vertx.disableWebsockets",
            "true",
            "org.slf4j.simpleLogger.showDateTime",
            "true",
            "org.slf4j.simpleLogger.dateTimeFormat",
            "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
            "org.slf4j.simpleLogger.showThreadName",
            "false",
            "org.slf4j.simpleLogger.showShortLogName",
            "true");

    private RuntimeDefaults() {}

    static void apply() {
        DEFAULTS.forEach(System.getProperties()::putIfAbsent);
    }
}
