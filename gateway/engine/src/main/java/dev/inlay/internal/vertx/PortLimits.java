package dev.inlay.internal.vertx;

import java.time.Duration;

/**
 * What a {@link PortGuard} allows on its port.
 *
 * @param headerBytes the memory that all connections together may hold for requests that have not begun yet
 * @param evictAfter how long a connection must have been idle before a new one may take its place
 */
public record PortLimits(
        int maxConnections, Duration headerTimeout, Duration idleTimeout, long headerBytes, Duration evictAfter) {
    /** The longest request line on the traffic port. */
    public static final int MAX_LINE_BYTES = 16 * 1024;

    /** The most bytes of headers that a request on the traffic port may have. */
    public static final int MAX_HEADER_BYTES = 64 * 1024;

    /** The most header fields that a request may have. */
    public static final int MAX_HEADER_FIELDS = 256;

    /** What a parsed header field takes beside its text. */
    public static final int FIELD_BYTES = 160;
}
