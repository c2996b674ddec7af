package dev.inlay.internal.upstream;

import dev.inlay.json.Json;
import dev.inlay.model.Query;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request to a service, for {@link UpstreamClient}.
 *
 * @param target the encoded path and query, below the service's base path
 * @param headers the headers to send; the service's credentials are set over them
 * @param query parameters that are added to the target, and to that of each redirect
 * @param overrides headers that are set over all others, credentials included; an empty value removes one
 */
public record UpstreamRequest(
        Upstream upstream,
        HttpMethod method,
        String target,
        MultiMap headers,
        @Nullable Json body,
        Query query,
        Map<String, String> overrides) {
    /** A request with no added parameters and no overrides. */
    public static UpstreamRequest of(
            Upstream upstream, HttpMethod method, String target, MultiMap headers, @Nullable Json body) {
        return new UpstreamRequest(upstream, method, target, headers, body, Query.NONE, Map.of());
    }

    public UpstreamRequest withQuery(Query parameters) {
        return new UpstreamRequest(upstream, method, target, headers, body, parameters, overrides);
    }

    public UpstreamRequest withOverrides(Map<String, String> values) {
        return new UpstreamRequest(upstream, method, target, headers, body, query, values);
    }

    UpstreamRequest withHeaders(MultiMap values) {
        return new UpstreamRequest(upstream, method, target, values, body, query, overrides);
    }

    /** The request that follows a redirect. After a 303 it is a GET with no body. */
    UpstreamRequest redirect(int status, String location) {
        return status == 303
                ? new UpstreamRequest(upstream, HttpMethod.GET, location, headers, null, query, overrides)
                : new UpstreamRequest(upstream, method, location, headers, body, query, overrides);
    }

    /** The target as it is sent, with the added parameters. */
    String fullTarget() {
        return query.isEmpty() ? target : Query.of(target).with(query).on(target);
    }

    /** Names the service alone, because the headers and the query may be credentials. */
    @Override
    public String toString() {
        return "UpstreamRequest to " + upstream.service();
    }
}
