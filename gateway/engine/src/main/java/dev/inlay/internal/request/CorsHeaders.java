package dev.inlay.internal.request;

import dev.inlay.internal.config.CorsPolicy;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.model.Catalog;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Writes a response's CORS headers. With the key {@code cors} they are the gateway's own. Without it they are the
 * service's, with what a page needs in order to read a plugin's response.
 */
public final class CorsHeaders {
    private static final String FAMILY = "Access-Control-";
    private static final AsciiString ORIGIN = AsciiString.cached("Origin");
    private static final AsciiString ALLOW_ORIGIN = AsciiString.cached("Access-Control-Allow-Origin");
    private static final AsciiString EXPOSE = AsciiString.cached("Access-Control-Expose-Headers");
    private static final String REQUEST_METHOD = "Access-Control-Request-Method";
    private static final String REQUEST_HEADERS = "Access-Control-Request-Headers";
    /** They are exposed by name, because a browser takes "*" literally where a request has credentials. */
    private static final List<String> NEEDED =
            List.of("Inlay-Partial", "Inlay-Stale", "Content-Range", "Link", "ETag", "Idempotent-Replayed");

    private CorsHeaders() {}

    /** The method that a preflight asks for; null for any other request. */
    public static @Nullable String preflightMethod(HttpServerRequest http) {
        return HttpMethod.OPTIONS.equals(http.method()) && http.headers().contains(ORIGIN)
                ? http.headers().get(REQUEST_METHOD)
                : null;
    }

    /** The route's policy, else the top level's; null where CORS is left to the service. */
    public static @Nullable CorsPolicy policy(Catalog catalog, @Nullable RoutedRequest routed) {
        CorsPolicy own = routed == null ? null : routed.route().extensions().get(CorsPolicy.class);
        return own != null ? own : catalog.extensions().get(CorsPolicy.class);
    }

    /** Responds to a preflight, which was routed by the method that it asks for. */
    public static void answerPreflight(RequestContext request, CorsPolicy policy, String method) {
        MultiMap asked = request.http().headers();
        MultiMap headers = request.http().response().setStatusCode(204).headers();
        if (allow(policy, asked, headers)) {
            headers.set("Access-Control-Allow-Methods", method);
            String names = Headers.joined(asked, REQUEST_HEADERS);
            if (names != null) {
                headers.set("Access-Control-Allow-Headers", names);
            }
            if (policy.maxAge() != null) {
                headers.set(
                        "Access-Control-Max-Age", Long.toString(policy.maxAge().toSeconds()));
            }
        }
        headers.add(HttpHeaders.VARY, REQUEST_METHOD + ", " + REQUEST_HEADERS);
        new BodySender(request).send(null);
    }

    /** Completes the headers of any response, just before they are sent. */
    public static void complete(RequestContext request) {
        RoutedRequest routed = request.routedOrNull();
        CorsPolicy policy = policy(request.deployment().catalog(), routed);
        MultiMap headers = request.http().response().headers();
        MultiMap service = request.serviceHeaders();
        if (policy == null) {
            if (service != null && service.contains(ALLOW_ORIGIN) && !headers.contains(ALLOW_ORIGIN)) {
                service.forEach((name, value) -> {
                    if (isCors(name)) {
                        headers.add(name, value);
                    }
                });
                varyByOrigin(headers);
            }
            if (routed != null && !routed.plugin().isEmpty() && headers.contains(ALLOW_ORIGIN)) {
                expose(headers, Headers.joined(headers, EXPOSE));
            }
        } else if (routed == null || preflightMethod(request.http()) == null) {
            // A preflight with a route has its headers already, or was for a route that leaves CORS to its service.
            String exposed = Headers.joined(service == null || headers.contains(EXPOSE) ? headers : service, EXPOSE);
            if (allow(policy, request.http().headers(), headers)) {
                expose(headers, exposed);
            }
        }
    }

    /** Replaces all CORS headers by the policy's, and says whether it allows the request's origin. */
    private static boolean allow(CorsPolicy policy, MultiMap request, MultiMap headers) {
        List<String> others = new ArrayList<>();
        headers.forEach((name, value) -> {
            if (isCors(name)) {
                others.add(name);
            }
        });
        others.forEach(headers::remove);
        varyByOrigin(headers);
        String origin = policy.allow(Headers.joined(request, ORIGIN));
        if (origin != null) {
            headers.set(ALLOW_ORIGIN, origin);
            if (policy.credentials()) {
                headers.set("Access-Control-Allow-Credentials", "true");
            }
        }
        return origin != null;
    }

    private static void expose(MultiMap headers, @Nullable String already) {
        List<String> known = Headers.tokens(already);
        List<String> names = new ArrayList<>(known.isEmpty() || already == null ? List.of() : List.of(already));
        for (String name : NEEDED) {
            if (!known.contains(name.toLowerCase(Locale.ROOT))) {
                names.add(name);
            }
        }
        if (headers.contains(HttpHeaders.RETRY_AFTER) && !known.contains("retry-after")) {
            names.add("Retry-After");
        }
        headers.set(EXPOSE, String.join(", ", names));
    }

    private static void varyByOrigin(MultiMap headers) {
        if (!Headers.hasToken(headers, HttpHeaders.VARY, "origin")) {
            headers.add(HttpHeaders.VARY, ORIGIN);
        }
    }

    private static boolean isCors(String name) {
        return name.regionMatches(true, 0, FAMILY, 0, FAMILY.length());
    }
}
