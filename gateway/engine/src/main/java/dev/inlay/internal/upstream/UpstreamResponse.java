package dev.inlay.internal.upstream;

import dev.inlay.internal.http.Body;
import io.vertx.core.MultiMap;

/** A whole answer. */
public record UpstreamResponse(int status, MultiMap headers, Body body) {
    public boolean isSuccess() {
        return status / 100 == 2;
    }
}
