package dev.inlay.internal.upstream;

import dev.inlay.internal.http.Body;
import io.vertx.core.MultiMap;

/**
 * A service's response, with its body read whole.
 *
 * @param target the path and query that gave it, after any redirects
 */
public record UpstreamResponse(int status, MultiMap headers, Body body, String target) {
    public boolean isSuccess() {
        return status / 100 == 2;
    }

    /** Gives the status alone, because the target may hold credentials. */
    @Override
    public String toString() {
        return "UpstreamResponse " + status;
    }
}
