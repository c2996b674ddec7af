package dev.inlay.gateway.internal.cli;

import java.util.Map;

/** Settings of Vert.x, Netty and the log that only system properties reach. An operator's own {@code -D} wins. */
final class RuntimeDefaults {
    private static final Map<String, String> DEFAULTS = Map.of(
            "io.netty.leakDetection.level",
            "disabled",
            // In a heap of up to 512 MB, the adaptive one makes and clears a new buffer for many a read and write.
            "io.netty.allocator.type",
            "pooled",
            "vertx.disableMetrics",
            "true",
            // Two readings of the clock for every event, only to warn of a blocked event loop.
            "vertx.disableContextTimings",
            "true",
            "vertx.disableFileCPResolving",
            "true",
            // WebSockets are tunnelled as bytes, so Vert.x's own handling of them only costs.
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
