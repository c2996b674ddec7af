package dev.inlay.internal.config;

import dev.inlay.model.Tls;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The process-wide settings in a routes file, such as the listen addresses, TLS, the cache store and the access log.
 *
 * @param trustForwarded whether a proxy in front sets {@code X-Forwarded-Proto} and {@code -Host}
 * @param accessLog a file's absolute path, or {@link #STDOUT}
 * @param warmUp how long sample traffic runs before the gateway is ready; zero for none
 */
public record Settings(
        Address listen,
        Address admin,
        @Nullable String adminToken,
        @Nullable String purgeToken,
        @Nullable Tls tls,
        long cacheSize,
        @Nullable String redis,
        boolean trustForwarded,
        @Nullable String accessLog,
        Duration warmUp) {
    public static final String STDOUT = "stdout";

    /** A host and port to listen on. */
    public record Address(String host, int port) {
        @Override
        public String toString() {
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
        }
    }

    @Override
    public String toString() {
        return "Settings";
    }
}
