package dev.inlay.internal.proxy;

import dev.inlay.internal.config.EdgeSettings;
import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Rewrites the URLs in the response of a route's service so that they point at the gateway. */
public record LinkRewriter(RequestContext request) {
    private static final AsciiString LINK = AsciiString.cached("Link");

    /**
     * Rewrites {@code Location} and {@code Link}, and cookies where the route asks for that. Links to other pages get
     * the plugin's parameters back.
     */
    public void rewriteHeaders(MultiMap headers) {
        String location = headers.get(HttpHeaders.LOCATION);
        if (location != null) {
            headers.set(HttpHeaders.LOCATION, atGateway(location));
        }
        if (headers.contains(LINK)) {
            replaceEach(
                    headers,
                    LINK,
                    header -> LinkHeader.rewrite(
                            header, (url, relations) -> LinkHeader.isPaging(relations) ? page(url) : atGateway(url)));
        }
        if (request.route().extensions().get(EdgeSettings.RewriteCookies.class) != null
                && headers.contains(HttpHeaders.SET_COOKIE)) {
            CookieRewriter cookies = new CookieRewriter(
                    ForwardedHeaders.base(request),
                    request.route().service().urls().get(0).path());
            replaceEach(headers, HttpHeaders.SET_COOKIE, cookies::rewrite);
        }
    }

    /**
     * Gives the plugin's parameters to a rewritten {@code Location} at which the caller will repeat its request. Without
     * them it would get rows that it had filtered out, and take them for the result.
     */
    void keepParameters(int status, MultiMap headers) {
        // Clients turn only a POST into a GET after a 301 or 302, and every write after a 303.
        boolean repeated = status == 307
                || status == 308
                || ((status == 301 || status == 302)
                        && !request.routed().method().equals("POST"))
                || (status == 303 && !request.routed().isWrite());
        String location = repeated && !request.routed().taken().isEmpty() ? headers.get(HttpHeaders.LOCATION) : null;
        String path = location == null ? null : routedPath(location);
        String parameter = path == null
                ? null
                : request.deployment()
                        .routes()
                        .parameterOf(
                                request.routed().plugin(),
                                request.routed().method(),
                                ForwardedHeaders.host(request.http()),
                                path);
        if (location != null && parameter != null) {
            headers.set(
                    HttpHeaders.LOCATION,
                    withParameters(withoutAdded(location), request.routed().takenAs(parameter)));
        }
    }

    /** The URL of another page of the same list, with the parameters that the plugin took. */
    public String page(String url) {
        return withParameters(atGateway(url), request.routed().taken());
    }

    /** The request's own URL, with another query. */
    public String own(Query query) {
        PublicAddress gateway = PublicAddress.of(request);
        return gateway.origin()
                + gateway.basePath()
                + legal(query).on(Percent.encodeIllegal(request.routed().fullPath()));
    }

    /** The same place, as the caller reaches it; unchanged if it is not the service's, or is relative to the page. */
    private String atGateway(String url) {
        Service service = request.route().service();
        PublicAddress gateway = PublicAddress.of(request);
        ForwardedBase told = ForwardedHeaders.base(request, gateway);
        ServiceLink link = ServiceLink.of(service, url, told);
        if (link == null) {
            return url;
        }
        String stripped = request.routed().prefix();
        if (link.absolute() && told.names(authority(url))) {
            if (!gateway.basePath().isEmpty()
                    && Paths.startsWith(link.path(), 0, gateway.basePath())
                    && !Paths.startsWith(told.path(), 0, gateway.basePath())) {
                // The service knows the public URL, and points at another route.
                return url;
            }
            if (url.regionMatches(true, 0, "https:", 0, 6)
                    && gateway.scheme().equals("http")
                    && !service.urls().get(0).secure()) {
                // The service sends its caller to HTTPS. With the request's own scheme, that redirect would never end.
                return "https://" + authority(url) + gateway.prefix(stripped) + link.path() + link.rest();
            }
        }
        return link.at(gateway, stripped);
    }

    /** The path by which the gateway would route a caller that follows this URL; null if it leads elsewhere. */
    private @Nullable String routedPath(String url) {
        PublicAddress gateway = PublicAddress.of(request);
        String path = Paths.of(withoutFragment(url));
        if (ServiceLink.isAbsolute(path)) {
            String authority = authority(path);
            if (!ForwardedHeaders.base(request, gateway).names(authority)) {
                return null;
            }
            path = "/" + path.substring(path.indexOf("//") + 2 + authority.length());
        } else if (path.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*")) {
            return null;
        } else if (!path.startsWith("/")) {
            String current = gateway.basePath() + request.routed().fullPath();
            path = path.isEmpty() ? current : current.substring(0, current.lastIndexOf('/') + 1) + path;
        }
        String normal = Paths.normalise(path);
        return normal != null && Paths.startsWith(normal, 0, gateway.basePath())
                ? normal.substring(gateway.basePath().length())
                : null;
    }

    /** The plugin adds its parameters again to the redirected request, where an offset would otherwise count twice. */
    private String withoutAdded(String url) {
        Query added = request.routed().added();
        String bare = withoutFragment(url);
        return added.isEmpty()
                ? url
                : Query.of(bare)
                                .only(each -> !each.value().equals(added.get(each.name())))
                                .on(bare)
                        + url.substring(bare.length());
    }

    private static String withParameters(String url, Query taken) {
        if (taken.isEmpty()) {
            return url;
        }
        String bare = withoutFragment(url);
        return Query.of(bare).with(legal(taken)).on(bare) + url.substring(bare.length());
    }

    private static void replaceEach(MultiMap headers, CharSequence name, UnaryOperator<String> rewriter) {
        List<CharSequence> rewritten = new ArrayList<>();
        headers.getAll(name).forEach(value -> rewritten.add(rewriter.apply(value)));
        headers.set(name, rewritten);
    }

    private static String authority(String absoluteUrl) {
        int start = absoluteUrl.indexOf("//") + 2;
        int end = start;
        while (end < absoluteUrl.length() && "/?#".indexOf(absoluteUrl.charAt(end)) < 0) {
            end++;
        }
        return absoluteUrl.substring(start, end);
    }

    private static String withoutFragment(String url) {
        int mark = url.indexOf('#');
        return mark < 0 ? url : url.substring(0, mark);
    }

    /** A caller may send characters, such as {@code >}, that must not stand raw in a link. */
    private static Query legal(Query query) {
        return Query.parse(
                query.isEmpty() ? null : Percent.encodeIllegal(query.toString()).replace("#", "%23"));
    }
}
