package dev.inlay.internal.http;

import dev.inlay.model.Service;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a service was told of the gateway's address, in {@code Host} and the forwarded headers. Many frameworks build
 * their URLs from some of that, and such a URL still means a place in the service.
 *
 * @param scheme the value of {@code X-Forwarded-Proto}
 * @param authorities each host, with or without a port, that the service may have taken for its own
 * @param port the value of {@code X-Forwarded-Port}
 * @param prefix the value of {@code X-Forwarded-Prefix}; empty for none
 * @param routePrefix the end of that prefix which {@code strip-prefix} cut
 * @param path the path that the service was sent, with its base path
 */
public record ForwardedBase(
        String scheme, List<String> authorities, int port, String prefix, String routePrefix, String path) {
    /** This, for any call of the same request. Only the forwarded request's own call is told the prefix. */
    public ForwardedBase forCall(Service service, String target) {
        return path.equals(service.urls().get(0).path() + Paths.of(target))
                ? this
                : new ForwardedBase(scheme, authorities, port, "", "", path);
    }

    /** Whether a URL's host and port are the gateway's. */
    public boolean names(String authority) {
        for (String known : authorities) {
            if (known.equalsIgnoreCase(authority)) {
                return true;
            }
        }
        return false;
    }

    /**
     * What follows the prefix in a path that the service wrote, which may be nothing; null if the path lacks the prefix.
     * Where the service's own paths start as the prefix does, only a further repeat is the prefix.
     */
    public @Nullable String afterPrefix(String written) {
        String rest = after(prefix, written);
        return rest != null ? rest : after(routePrefix, written);
    }

    private @Nullable String after(String start, String written) {
        return !start.isEmpty() && repeats(start, written) > repeats(start, path)
                ? written.substring(start.length())
                : null;
    }

    private static int repeats(String start, String path) {
        int count = 0;
        while (Paths.startsWith(path, count * start.length(), start)) {
            count++;
        }
        return count;
    }
}
