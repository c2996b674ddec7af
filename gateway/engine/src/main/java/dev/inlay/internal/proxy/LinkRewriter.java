package dev.inlay.internal.proxy;

import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.net.HostAndPort;
import java.util.ArrayList;
import java.util.List;

/** Rewrites the URLs in a service's response so that they point at the gateway. */
public record LinkRewriter(RequestContext request) {
    private static final AsciiString LINK = AsciiString.cached("Link");

    /** Rewrites {@code Location} and {@code Link}. Links to other pages get the plugin's parameters back. */
    public void rewriteHeaders(MultiMap headers) {
        String location = headers.get(HttpHeaders.LOCATION);
        if (location != null) {
            headers.set(HttpHeaders.LOCATION, atGateway(location));
        }
        if (headers.contains(LINK)) {
            List<CharSequence> rewritten = new ArrayList<>();
            for (String header : headers.getAll(LINK)) {
                rewritten.add(LinkHeader.rewrite(
                        header, (url, relations) -> LinkHeader.isPaging(relations) ? page(url) : atGateway(url)));
            }
            headers.set(LINK, rewritten);
        }
    }

    /** The URL of another page of the same list, with the parameters that the plugin took. */
    public String page(String url) {
        String here = atGateway(url);
        Query taken = request.routed().taken();
        if (taken.isEmpty()) {
            return here;
        }
        String bare = withoutFragment(here);
        return Query.of(bare).with(legal(taken)).on(bare) + here.substring(bare.length());
    }

    /** The request's own URL, with another query. */
    public String own(Query query) {
        return origin() + legal(query).on(Percent.encodeIllegal(request.routed().fullPath()));
    }

    /** The same place, as the caller reaches it; unchanged if it is not the service's, or is relative to the page. */
    private String atGateway(String url) {
        boolean absolute = url.startsWith("//")
                || url.regionMatches(true, 0, "http://", 0, 7)
                || url.regionMatches(true, 0, "https://", 0, 8);
        Service service = request.route().service();
        String target = absolute || url.startsWith("/")
                ? ServiceUrls.locate(
                        service, url, "/", service.preserveHost() ? ForwardedHeaders.host(request.http()) : null)
                : null;
        if (target == null) {
            return url;
        }
        // All from the query on stays as the service wrote it.
        String rest = url.substring(Paths.of(withoutFragment(url)).length());
        String path = request.routed().prefix()
                + Paths.of(target)
                        .replace("%7B", url.contains("{") ? "{" : "%7B")
                        .replace("%7D", url.contains("}") ? "}" : "%7D");
        return (absolute ? origin() : "") + path + rest;
    }

    private String origin() {
        String host = ForwardedHeaders.publicHost(request);
        return host.isEmpty() || HostAndPort.parseAuthority(host, -1) == null
                ? ""
                : ForwardedHeaders.publicScheme(request) + "://" + host;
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
