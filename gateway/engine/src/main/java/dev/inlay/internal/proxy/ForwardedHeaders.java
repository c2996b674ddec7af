package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.model.Service;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds the headers of a forwarded request, which tell the service how the caller reached the gateway. */
public final class ForwardedHeaders {
    static final AsciiString PROTO = AsciiString.cached("X-Forwarded-Proto");
    static final AsciiString HOST = AsciiString.cached("X-Forwarded-Host");
    static final AsciiString PORT = AsciiString.cached("X-Forwarded-Port");
    static final AsciiString PREFIX = AsciiString.cached("X-Forwarded-Prefix");

    private static final AsciiString VIA = AsciiString.cached("Via");
    private static final AsciiString FOR = AsciiString.cached("X-Forwarded-For");
    private static final AsciiString FORWARDED = AsciiString.cached("Forwarded");
    private static final Pattern FORWARDED_HOST = Pattern.compile("(?i)(?:^|[;,\\s])host=\"?([^\";,\\s]+)");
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

    /** The host that the caller asked for, which a trusted proxy in front may say. */
    public static String requestedHost(RequestContext request) {
        return PublicAddress.requestedHost(request);
    }

    /** What these headers tell the service, by which the URLs that it builds from them are recognised. */
    public static ForwardedBase base(RequestContext request) {
        return base(request, PublicAddress.of(request));
    }

    static ForwardedBase base(RequestContext request, PublicAddress gateway) {
        Service service = request.route().service();
        List<String> authorities = new ArrayList<>(List.of(gateway.host(), gateway.hostName() + ":" + gateway.port()));
        if (gateway.port() == 80 || gateway.port() == 443) {
            authorities.add(gateway.hostName());
        }
        if (service.preserveHost()) {
            authorities.add(host(request.http()));
        }
        String standard = PublicAddress.trustsProxy(request) ? request.http().getHeader(FORWARDED) : null;
        Matcher named = standard == null ? null : FORWARDED_HOST.matcher(standard);
        if (named != null && named.find()) {
            authorities.add(named.group(1));
        }
        String stripped = request.routed().prefix();
        return new ForwardedBase(
                gateway.scheme(),
                authorities,
                gateway.port(),
                gateway.prefix(stripped),
                PublicAddress.encoded(stripped),
                service.urls().get(0).path() + Paths.of(request.routed().target()));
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
        PublicAddress gateway = PublicAddress.of(request);
        to.set(PROTO, gateway.scheme());
        to.set(HOST, gateway.host());
        to.set(PORT, Integer.toString(gateway.port()));
        String prefix = gateway.prefix(request.routed().prefix());
        if (prefix.isEmpty()) {
            to.remove(PREFIX);
        } else {
            to.set(PREFIX, prefix);
        }
        if (!PublicAddress.trustsProxy(request)) {
            to.remove(FORWARDED);
        }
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
            List<String> accepted = Headers.tokens(Headers.joined(headers, HttpHeaders.ACCEPT_ENCODING));
            boolean gzip = Headers.accepts(accepted, "gzip");
            boolean deflate = Headers.accepts(accepted, "deflate");
            String offer = gzip && deflate ? "gzip, deflate" : gzip ? "gzip" : deflate ? "deflate" : "identity";
            headers.set(HttpHeaders.ACCEPT_ENCODING, offer);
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
