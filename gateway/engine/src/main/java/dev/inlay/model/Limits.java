package dev.inlay.model;

import java.time.Duration;

/** The limits on what requests may cost, from the file's {@code limits} section. Sizes are in bytes. */
public record Limits(
        int maxDepth,
        int maxCalls,
        int maxEntities,
        long maxBody,
        int maxIncluded,
        Duration deadline,
        int maxRequests,
        long maxBuffered,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Limits(
            int maxDepth,
            int maxCalls,
            int maxEntities,
            long maxBody,
            int maxIncluded,
            Duration deadline,
            int maxRequests,
            long maxBuffered) {
        this(
                maxDepth,
                maxCalls,
                maxEntities,
                maxBody,
                maxIncluded,
                deadline,
                maxRequests,
                maxBuffered,
                Extensions.NONE);
    }
}
