package dev.inlay.gateway.internal.admin;

import io.netty.util.NetUtil;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;

/** Protects the admin port from cross-site request forgery and DNS rebinding. */
final class SameOriginCheck {
    private SameOriginCheck() {}

    /** Returns whether the browser marks the request as cross-origin. A page cannot forge or remove these headers. */
    static boolean isCrossOrigin(HttpServerRequest request) {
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
     * Returns whether the request uses a host name that an attacker's DNS could point at this machine. A browser would
     * then treat the attacker's page as having the same origin.
     */
    static boolean mayBeDnsRebinding(HttpServerRequest request) {
        HostAndPort own = request.authority();
        return own != null
                && !own.host().equalsIgnoreCase("localhost")
                && !NetUtil.isValidIpV4Address(own.host())
                && !NetUtil.isValidIpV6Address(own.host());
    }
}
