package dev.inlay.internal.observe;

import io.vertx.core.http.HttpServerRequest;

/**
 * Gives each request a {@link RequestListener}, for metrics, traces or logs. It runs on event loops, so it must not
 * block.
 */
@FunctionalInterface
public interface RequestObserver {
    /** The listener for a request that has just arrived, or {@link RequestListener#NONE} to ignore it. */
    RequestListener begin(HttpServerRequest request);

    /** Both observers, in this order. */
    default RequestObserver and(RequestObserver other) {
        return request -> begin(request).and(other.begin(request));
    }
}
