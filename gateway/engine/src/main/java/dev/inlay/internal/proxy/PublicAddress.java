package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.config.EdgeSettings;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Percent;
import io.vertx.core.net.HostAndPort;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The address by which a caller knows the gateway. It comes from {@code public-url}, else from a trusted proxy's
 * headers, else from the request itself.
 *
 * @param host with its port, if that was written
 * @param basePath what a proxy in front cut from the path; empty for nothing
 * @param declared whether it is {@code public-url}
 */
record PublicAddress(String scheme, String host, int port, String basePath, boolean declared) {
    static PublicAddress of(RequestContext request) {
        EdgeSettings.PublicUrl declared =
                request.deployment().catalog().extensions().get(EdgeSettings.PublicUrl.class);
        if (declared != null) {
            BaseUrl base = declared.base();
            return new PublicAddress(
                    base.secure() ? "https" : "http",
                    base.authority(),
                    base.port(),
                    base.path().isEmpty() ? trustedPrefix(request) : base.path(),
                    true);
        }
        String scheme = requireNonNullElse(
                trusted(request, ForwardedHeaders.PROTO), request.http().isSSL() ? "https" : "http");
        String host = requestedHost(request);
        String forwardedPort = trusted(request, ForwardedHeaders.PORT);
        int port = forwardedPort == null ? 0 : port(forwardedPort, 0);
        if (port == 0) {
            port = port(host, nameEnd(host) + 1);
        }
        if (port == 0) {
            port = scheme.equals("https") ? 443 : 80;
        }
        return new PublicAddress(scheme, host, port, trustedPrefix(request), false);
    }

    /** The host that the caller asked for, which a trusted proxy in front may say. */
    static String requestedHost(RequestContext request) {
        String host = trusted(request, ForwardedHeaders.HOST);
        return host != null ? host : ForwardedHeaders.host(request.http());
    }

    static boolean trustsProxy(RequestContext request) {
        return request.deployment().configuration().settings().trustForwarded();
    }

    /** A path as it may stand in a link, in a list of header values and in a cookie. */
    static String encoded(String path) {
        return path.isEmpty()
                ? path
                : Percent.encodeIllegal(path).replace(",", "%2C").replace(";", "%3B");
    }

    /** The public path of the root of a route's service, given what the route's {@code strip-prefix} cuts. */
    String prefix(String stripped) {
        return stripped.isEmpty() ? basePath : basePath + encoded(stripped);
    }

    /**
     * The scheme and authority of links; empty if the caller gave no valid host. The ports 80 and 443 are never added,
     * because a proxy behind one that ends TLS reports 80 beside https.
     */
    String origin() {
        if (!declared && (host.isEmpty() || HostAndPort.parseAuthority(host, -1) == null)) {
            return "";
        }
        boolean addsPort = nameEnd(host) == host.length() && port != 80 && port != 443;
        return scheme + "://" + host + (addsPort ? ":" + port : "");
    }

    String hostName() {
        return host.substring(0, nameEnd(host));
    }

    private static int nameEnd(String host) {
        int colon = host.lastIndexOf(':');
        return colon > host.lastIndexOf(']') ? colon : host.length();
    }

    /** The port that a text has from an index on; 0 if that is none. */
    private static int port(String text, int from) {
        int port = 0;
        for (int i = from; i < text.length(); i++) {
            int digit = text.charAt(i) - '0';
            port = port * 10 + digit;
            if (digit < 0 || digit > 9 || port > 0xFFFF) {
                return 0;
            }
        }
        return port;
    }

    private static @Nullable String trusted(RequestContext request, CharSequence name) {
        List<String> values = trustsProxy(request)
                ? Headers.tokens(Headers.joined(request.http().headers(), name))
                : List.of();
        return values.isEmpty() ? null : values.get(0);
    }

    /** Each proxy on the way may add the prefix that it cut. A value that is no path is ignored. */
    private static String trustedPrefix(RequestContext request) {
        String values = trustsProxy(request) ? Headers.joined(request.http().headers(), ForwardedHeaders.PREFIX) : null;
        if (values == null) {
            return "";
        }
        StringBuilder prefix = new StringBuilder();
        for (String value : values.split(",", -1)) {
            String text = encoded(Paths.fromWire(value.strip()));
            String path = text.startsWith("/") && text.indexOf('?') < 0 && text.indexOf('#') < 0
                    ? Paths.normalise(text)
                    : null;
            if (path != null) {
                prefix.append(path, 0, path.length() - (path.endsWith("/") ? 1 : 0));
            }
        }
        return prefix.toString();
    }
}
