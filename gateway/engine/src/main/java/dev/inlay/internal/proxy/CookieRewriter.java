package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.Paths;
import java.util.StringJoiner;

/**
 * Fits a service's {@code Set-Cookie} to the gateway, for {@code rewrite-cookies}. It changes no other attribute than
 * {@code Domain} and {@code Path}.
 *
 * @param servicePath the path of the service's {@code url}, which callers never see
 */
record CookieRewriter(ForwardedBase told, String servicePath) {
    private static final String HOST_ONLY = "__Host-";

    String rewrite(String cookie) {
        // A browser refuses such a cookie unless its path is "/".
        if (cookie.regionMatches(true, 0, HOST_ONLY, 0, HOST_ONLY.length())) {
            return cookie;
        }
        String[] parts = cookie.split(";", -1);
        StringJoiner rewritten = new StringJoiner(";").add(parts[0]);
        for (int i = 1; i < parts.length; i++) {
            int equals = parts[i].indexOf('=');
            String name = (equals < 0 ? parts[i] : parts[i].substring(0, equals)).strip();
            String value = equals < 0 ? "" : parts[i].substring(equals + 1).strip();
            if (name.equalsIgnoreCase("Path") && value.startsWith("/")) {
                rewritten.add(parts[i].substring(0, equals + 1) + path(value));
            } else if (!name.equalsIgnoreCase("Domain")) {
                rewritten.add(parts[i]);
            }
        }
        return rewritten.toString();
    }

    private String path(String written) {
        String own = requireNonNullElse(told.afterPrefix(written), written);
        String below = Paths.startsWith(own, 0, servicePath) ? own.substring(servicePath.length()) : own;
        String path = told.prefix() + (below.equals("/") ? "" : below);
        return path.isEmpty() ? "/" : path;
    }
}
