package dev.inlay.gateway.internal.admin;

import io.netty.util.NetUtil;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;

/** Tells the requests that another site's page makes a browser send from those of the console and of curl. */
final class SameOriginCheck {
    private SameOriginCheck() {}

    /** Whether a browser says that a page of another origin sent it. No page can forge or drop these headers. */
    static boolean isCrossed(HttpServerRequest request) {
        String site = request.getHeader("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin") && !site.equals("none");
        }
        String origin = request.getHeader("Origin");
        HostAndPort own = request.authority();
        if (origin == null || own == null) {
            return origin != null;
        }
        String authority = own.port() < 0 ? own.host() : own.host() + ":" + own.port();
        return !origin.equalsIgnoreCase("http://" + authority) && !origin.equalsIgnoreCase("https://" + authority);
    }

    /**
     * Whether it calls the port by a name that a stranger's DNS could point here. To a browser, that stranger's page
     * would then be of the same origin.
     */
    static boolean mayBeRebound(HttpServerRequest request) {
        HostAndPort own = request.authority();
        return own != null
                && !own.host().equalsIgnoreCase("localhost")
                && !NetUtil.isValidIpV4Address(own.host())
                && !NetUtil.isValidIpV6Address(own.host());
    }
}
