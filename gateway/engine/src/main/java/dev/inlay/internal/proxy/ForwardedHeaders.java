package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.request.RequestContext;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the headers of a forwarded request, and finds the host and scheme by which the caller knows the gateway. */
public final class ForwardedHeaders {
    private static final AsciiString VIA = AsciiString.cached("Via");
    private static final AsciiString FOR = AsciiString.cached("X-Forwarded-For");
    private static final AsciiString PROTO = AsciiString.cached("X-Forwarded-Proto");
    private static final AsciiString HOST = AsciiString.cached("X-Forwarded-Host");
    private static final List<String> CONDITIONS =
            List.of("If-None-Match", "If-Modified-Since", "If-Match", "If-Unmodified-Since", "If-Range", "Range");

    private ForwardedHeaders() {}

    /** The caller's {@code Host}; HTTP/2 has an authority in its place. */
    public static String host(HttpServerRequest http) {
        String host =
                http.version() == HttpVersion.HTTP_2 ? null : http.headers().get(HttpHeaders.HOST);
        HostAndPort authority = host == null ? http.authority() : null;
        if (authority != null) {
            return authority.port() < 0 ? authority.host() : authority.host() + ":" + authority.port();
        }
        return requireNonNullElse(host, "");
    }

    /** The host by which the caller knows the gateway, which a trusted proxy in front may say. */
    public static String publicHost(RequestContext request) {
        return requireNonNullElse(trusted(request, HOST), host(request.http()));
    }

    static String publicScheme(RequestContext request) {
        String values = trusted(request, PROTO);
        return values != null ? values : request.http().isSSL() ? "https" : "http";
    }

    private static @Nullable String trusted(RequestContext request, AsciiString name) {
        List<String> values = request.deployment().configuration().settings().trustForwarded()
                ? Headers.tokens(Headers.joined(request.http().headers(), name))
                : List.of();
        return values.isEmpty() ? null : values.get(0);
    }

    /** Writes the headers for the service over those given, which may hold its {@code Host}. */
    static void writeHeaders(RequestContext request, MultiMap to) {
        HttpServerRequest http = request.http();
        String serviceHost = to.get(HttpHeaders.HOST);
        Headers.copyEndToEnd(http.headers(), to);
        to.set(HttpHeaders.HOST, request.route().service().preserveHost() ? host(http) : serviceHost);
        if (http.version() == HttpVersion.HTTP_2 && to.contains(HttpHeaders.COOKIE)) {
            to.set("Cookie", Headers.values(to, "Cookie"));
        }
        String via = http.version() == HttpVersion.HTTP_2
                ? "2 inlay"
                : http.version() == HttpVersion.HTTP_1_0 ? "1.0 inlay" : "1.1 inlay";
        append(to, VIA, via);
        append(to, FOR, requireNonNullElse(http.remoteAddress().hostAddress(), "unknown"));
        to.set(PROTO, publicScheme(request));
        to.set(HOST, publicHost(request));
        if (!request.routed().forwardedHeaders().isEmpty()) {
            Headers.override(to, request.routed().forwardedHeaders());
        }
    }

    /**
     * Changes the headers so that the response can be composed: it must be whole, and in an encoding that the gateway
     * reads.
     */
    public static void askForWholeResponse(RequestContext request, MultiMap headers) {
        if (headers.contains(HttpHeaders.ACCEPT_ENCODING)) {
            String both = Stream.of("gzip", "deflate")
                    .filter(coding -> Headers.accepts(headers, coding))
                    .collect(Collectors.joining(", "));
            headers.set(HttpHeaders.ACCEPT_ENCODING, both.isEmpty() ? "identity" : both);
        }
        if (!request.routed().isWrite()) {
            CONDITIONS.forEach(headers::remove);
        }
    }

    /** The forwarded request's headers, for a further call that has a body of its own or none. */
    public static MultiMap forFurtherCall(RequestContext request) {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        writeHeaders(request, headers);
        askForWholeResponse(request, headers);
        List.of(
                        "Content-Length",
                        "Content-Encoding",
                        "Content-MD5",
                        "Content-Digest",
                        "Repr-Digest",
                        "Digest",
                        "Expect")
                .forEach(headers::remove);
        return headers;
    }

    private static void append(MultiMap headers, AsciiString name, String value) {
        String before = Headers.joined(headers, name);
        headers.set(name, before == null ? value : before + ", " + value);
    }
}
