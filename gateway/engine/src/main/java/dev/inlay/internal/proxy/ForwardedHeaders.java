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

/** The headers of a forwarded request, and what the caller calls the gateway. */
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
    public static String publicHost(RequestContext visit) {
        return requireNonNullElse(trusted(visit, HOST), host(visit.http()));
    }

    static String publicScheme(RequestContext visit) {
        String told = trusted(visit, PROTO);
        return told != null ? told : visit.http().isSSL() ? "https" : "http";
    }

    private static @Nullable String trusted(RequestContext visit, AsciiString name) {
        List<String> told = visit.deployment().configuration().settings().trustForwarded()
                ? Headers.tokens(Headers.joined(visit.http().headers(), name))
                : List.of();
        return told.isEmpty() ? null : told.get(0);
    }

    /** Writes the headers for the service over those given, which may hold its {@code Host}. */
    static void writeHeaders(RequestContext visit, MultiMap to) {
        HttpServerRequest http = visit.http();
        String serviceHost = to.get(HttpHeaders.HOST);
        Headers.copyEndToEnd(http.headers(), to);
        to.set(HttpHeaders.HOST, visit.route().service().preserveHost() ? host(http) : serviceHost);
        if (http.version() == HttpVersion.HTTP_2 && to.contains(HttpHeaders.COOKIE)) {
            to.set("Cookie", Headers.values(to, "Cookie"));
        }
        String via = http.version() == HttpVersion.HTTP_2
                ? "2 inlay"
                : http.version() == HttpVersion.HTTP_1_0 ? "1.0 inlay" : "1.1 inlay";
        append(to, VIA, via);
        append(to, FOR, requireNonNullElse(http.remoteAddress().hostAddress(), "unknown"));
        to.set(PROTO, publicScheme(visit));
        to.set(HOST, publicHost(visit));
        if (!visit.routed().forwardedHeaders().isEmpty()) {
            Headers.override(to, visit.routed().forwardedHeaders());
        }
    }

    /** Changes them so that the answer is one that the gateway can compose: whole, and in a coding that it reads. */
    public static void askForWholeAnswer(RequestContext visit, MultiMap headers) {
        if (headers.contains(HttpHeaders.ACCEPT_ENCODING)) {
            String both = Stream.of("gzip", "deflate")
                    .filter(coding -> Headers.accepts(headers, coding))
                    .collect(Collectors.joining(", "));
            headers.set(HttpHeaders.ACCEPT_ENCODING, both.isEmpty() ? "identity" : both);
        }
        if (!visit.routed().isWrite()) {
            CONDITIONS.forEach(headers::remove);
        }
    }

    /** The forwarded request's headers, for a further call that has a body of its own or none. */
    public static MultiMap forFurtherCall(RequestContext visit) {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        writeHeaders(visit, headers);
        askForWholeAnswer(visit, headers);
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
