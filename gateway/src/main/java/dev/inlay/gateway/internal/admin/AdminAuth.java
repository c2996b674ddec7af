package dev.inlay.gateway.internal.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.config.Settings;
import dev.inlay.spi.Problem;
import io.netty.util.NetUtil;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Authorizes requests to the admin port. It requires the {@code admin-token} as a bearer token, or a loopback admin
 * address if no token is set. It also refuses requests that another site's page sends through an operator's browser.
 *
 * @param acceptsPurgeToken whether the {@code purge-token} will do as well
 */
record AdminAuth(Supplier<Settings> settings, boolean acceptsPurgeToken) implements Handler<RoutingContext> {
    private static final String BEARER = "Bearer ";

    @Override
    public void handle(RoutingContext routing) {
        Settings current = settings.get();
        String adminToken = current.adminToken();
        String purgeToken = acceptsPurgeToken ? current.purgeToken() : null;
        boolean hasToken =
                hasBearerToken(routing.request(), adminToken) || hasBearerToken(routing.request(), purgeToken);
        boolean loopback = isLoopback(current.admin().host());
        if (!hasToken && (adminToken != null || (purgeToken != null && !loopback))) {
            String needed = purgeToken == null ? "admin-token" : "purge-token";
            AdminPort.refuse(
                    routing,
                    new Problem(401, "This call needs the " + needed + ", as a bearer token")
                            .withHeader("WWW-Authenticate", "Bearer"));
        } else if (!hasToken && !loopback) {
            AdminPort.refuse(
                    routing,
                    new Problem(
                            403, "The admin port is not on loopback, so this call needs an admin-token in the file"));
        } else if (SameOriginCheck.isCrossOrigin(routing.request())) {
            AdminPort.refuse(routing, new Problem(403, "The admin port takes no calls from another site's page"));
        } else if (!hasToken && SameOriginCheck.mayBeDnsRebinding(routing.request())) {
            AdminPort.refuse(
                    routing,
                    new Problem(
                            403,
                            "With no admin-token in the file, call the admin port as localhost or by its IP address"));
        } else {
            routing.next();
        }
    }

    private static boolean hasBearerToken(HttpServerRequest request, @Nullable String token) {
        String given = requireNonNullElse(request.getHeader("Authorization"), "");
        return token != null
                && given.regionMatches(true, 0, BEARER, 0, BEARER.length())
                && MessageDigest.isEqual(
                        given.substring(BEARER.length()).strip().getBytes(ISO_8859_1), token.getBytes(UTF_8));
    }

    static boolean isLoopback(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return literal == null ? host.equalsIgnoreCase("localhost") : literal.isLoopbackAddress();
    }
}
