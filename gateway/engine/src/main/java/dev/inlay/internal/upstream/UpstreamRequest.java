package dev.inlay.internal.upstream;

import dev.inlay.json.Json;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import org.jspecify.annotations.Nullable;

/** What to send. Its headers go over the {@code Host} of the service. */
public record UpstreamRequest(
        HttpMethod method,
        String target,
        MultiMap headers,
        @Nullable Json body,
        boolean repeatable) {
    public UpstreamRequest to(String other) {
        return new UpstreamRequest(method, other, headers, body, repeatable);
    }
}
