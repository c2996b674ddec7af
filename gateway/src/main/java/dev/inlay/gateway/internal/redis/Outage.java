package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Pattern;
import org.slf4j.Logger;

/** The reasons for which a replica cannot use Redis. Each is logged once, however often the replica tries again. */
enum Outage {
    /** Inlay's scripts name keys of different slots, which a cluster refuses. */
    CLUSTER_MODE,
    NOT_PRIMARY,
    UNREACHABLE;

    private static final Pattern CLUSTER_ERROR = Pattern.compile("\\b(CROSSSLOT|CLUSTERDOWN|MOVED|in cluster mode)\\b");

    static Outage of(Throwable cause) {
        String message = describe(cause);
        if (CLUSTER_ERROR.matcher(message).find()) {
            return CLUSTER_MODE;
        }
        return message.contains("READONLY") ? NOT_PRIMARY : UNREACHABLE;
    }

    void log(Logger log, Throwable cause) {
        switch (this) {
            case CLUSTER_MODE ->
                log.error("Redis runs in cluster mode, which Inlay does not support, so nothing is cached;"
                        + " point 'cache.redis' at a primary with 'cluster-enabled no'");
            case NOT_PRIMARY ->
                log.warn("Redis is a replica (READONLY), so nothing is cached until 'cache.redis' leads to a primary");
            case UNREACHABLE ->
                log.warn("No connection to Redis, so nothing is cached until there is one: {}", describe(cause));
        }
    }

    private static String describe(Throwable cause) {
        return requireNonNullElse(cause.getMessage(), cause.toString());
    }
}
