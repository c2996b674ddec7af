package dev.inlay.internal.proxy;

import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.model.Service;
import org.jspecify.annotations.Nullable;

/**
 * A URL that points into a service, in the pieces from which the gateway's URL for the same place is made.
 *
 * @param absolute whether it names a host; otherwise it starts at the root
 * @param path below the service's base path
 * @param rest the query and fragment, or a URI template's expression such as {@code {?page}}, as they were written
 */
record ServiceLink(boolean absolute, String path, String rest) {
    /** Null if the URL lies outside the service, or is relative to the page. */
    static @Nullable ServiceLink of(Service service, String url, @Nullable ForwardedBase told) {
        boolean absolute = isAbsolute(url);
        if (!absolute && !url.startsWith("/")) {
            return null;
        }
        int end = pathEnd(url);
        String start = url.substring(0, end);
        String path = ServiceUrls.locate(service, start, "/", told);
        if (path == null) {
            return null;
        }
        boolean templated = start.indexOf('{') >= 0;
        return new ServiceLink(
                absolute, templated ? path.replace("%7B", "{").replace("%7D", "}") : path, url.substring(end));
    }

    static boolean isAbsolute(String url) {
        return url.startsWith("//")
                || url.regionMatches(true, 0, "http://", 0, 7)
                || url.regionMatches(true, 0, "https://", 0, 8);
    }

    private static int pathEnd(String url) {
        for (int i = 0; i < url.length(); i++) {
            char c = url.charAt(i);
            if (c == '?' || c == '#' || (c == '{' && i + 1 < url.length() && "?#/".indexOf(url.charAt(i + 1)) >= 0)) {
                return i;
            }
        }
        return url.length();
    }

    /** The URL at the gateway, through a route that cuts this prefix. */
    String at(PublicAddress gateway, String stripped) {
        return (absolute || gateway.declared() ? gateway.origin() : "") + gateway.prefix(stripped) + path + rest;
    }
}
