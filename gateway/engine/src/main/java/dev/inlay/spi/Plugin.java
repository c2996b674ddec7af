package dev.inlay.spi;

import io.vertx.core.Future;

/**
 * A feature that routes list under {@code plugins}. It is found through {@link java.util.ServiceLoader}, and one
 * instance serves all routes and event loops, so it must be thread-safe and never block.
 */
public interface Plugin {
    /** Its name in the file, and by default its query parameter. */
    String name();

    /** Reads its options for one route. It runs whenever the file is read, under {@code check} too, so it does no I/O. */
    Planner mount(Mount mount);

    /** Whether a route that lists it must say what it {@code returns}. */
    default boolean needsReturns() {
        return true;
    }

    /** Converts one of the gateway's own errors into a format that this plugin's clients can read. */
    default Problem describe(Problem problem) {
        return problem;
    }

    /** Runs once, before the first file that lists the plugin serves a request. A failure refuses that file. */
    default Future<Void> start(Host host) {
        return Future.succeededFuture();
    }

    /**
     * Runs in place of {@link #start} for each file that does not list the plugin, until the plugin has started. A
     * plugin that has work left from an earlier file may start here.
     *
     * @return whether it has started, so that {@link #stop} will be called and {@link #start} will not
     */
    default Future<Boolean> startUnlisted(Host host) {
        return Future.succeededFuture(false);
    }

    /** Runs once, after the last request. */
    default Future<Void> stop() {
        return Future.succeededFuture();
    }

    /**
     * Describes what the plugin adds to one operation of a route, for {@code inlay openapi}. By default it adds nothing.
     */
    default void document(Mount mount, ApiOperation operation) {}
}
