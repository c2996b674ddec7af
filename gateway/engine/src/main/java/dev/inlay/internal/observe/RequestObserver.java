package dev.inlay.internal.observe;

import io.vertx.core.http.HttpServerRequest;

/** Hears of every request: metrics, traces, logs. It runs on event loops, so it must not block. */
@FunctionalInterface
public interface RequestObserver {
    /** Starts to watch a request; {@link RequestListener#NONE} to leave it. */
    RequestListener begin(HttpServerRequest request);

    /** Both observers, in this order. */
    default RequestObserver and(RequestObserver other) {
        return request -> begin(request).and(other.begin(request));
    }
}
