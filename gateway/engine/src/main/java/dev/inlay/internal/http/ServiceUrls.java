package dev.inlay.internal.http;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.model.BaseUrl;
import dev.inlay.model.Percent;
import dev.inlay.model.Service;
import java.net.URL;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a URL in a service's response lies within that service, and turns it into a path below the service's
 * base.
 */
public final class ServiceUrls {
    private static final Pattern URL =
            Pattern.compile("(?s)(?:([A-Za-z][A-Za-z0-9+.-]*):)?(?://([^/?#]*))?([^?#]*)(\\?[^#]*)?(?:#.*)?");
    private static final Pattern QUERY_TEMPLATE = Pattern.compile("\\{[?&][\\w,.*]*+}$");

    private ServiceUrls() {}

    public static @Nullable String locate(Service service, String url, String from) {
        return locate(service, url, from, null);
    }

    /**
     * The path and query, below the base path, that a URL means; null if it is outside the service.
     *
     * @param from the target whose response held the URL, for a relative one
     * @param told what the call told the service of the gateway's address, from which it may have built the URL
     */
    public static @Nullable String locate(Service service, String url, String from, @Nullable ForwardedBase told) {
        Matcher parts = URL.matcher(Percent.encodeIllegal(url.strip()));
        if (!parts.matches() || (parts.group(1) != null && parts.group(2) == null)) {
            return null;
        }
        String written = parts.group(3);
        String query = requireNonNullElse(parts.group(4), "");
        if (parts.group(2) == null && !written.startsWith("/")) {
            return relative(service, written, query, from);
        }
        String path = Paths.normalise(written.isEmpty() ? "/" : written);
        if (path == null) {
            return null;
        }
        String scheme = parts.group(1);
        String authority = parts.group(2);
        boolean echoed = told != null && authority != null && isEchoed(service, scheme, authority, told);
        String rest = told == null ? null : told.afterPrefix(path);
        if (rest != null && (echoed || authority == null || namesAnyOf(service.urls(), scheme, authority))) {
            // Some frameworks write the prefix before their base path, and others in its place.
            String own = rest.isEmpty() ? "/" : rest;
            return requireNonNullElse(below(service.urls().get(0), own), own) + query;
        }
        for (List<BaseUrl> bases : List.of(service.urls(), service.aliases())) {
            for (BaseUrl base : bases) {
                boolean here = authority == null
                        ? !base.path().isEmpty() || bases == service.urls()
                        : names(base, scheme, authority);
                String below = here ? below(base, path) : null;
                if (below != null) {
                    return below + query;
                }
            }
        }
        if (echoed) {
            String below = Stream.concat(service.urls().stream(), service.aliases().stream())
                    .map(base -> below(base, path))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            return below == null ? null : below + query;
        }
        // A root-relative link may lack the base path, but not because it climbed out of it.
        return authority == null && !(Percent.decode(written) + "/").contains("/../") ? path + query : null;
    }

    /** A URL less a last expression such as <code>{?projection}</code>, which is empty when it is given no values. */
    public static String withoutQueryTemplate(String url) {
        return url.endsWith("}") ? QUERY_TEMPLATE.matcher(url).replaceFirst("") : url;
    }

    private static @Nullable String relative(Service service, String path, String query, String from) {
        String current = Paths.of(from);
        if (path.isEmpty()) {
            return query.isEmpty() ? from : current + query;
        }
        BaseUrl base = service.urls().get(0);
        String resolved = Paths.normalise(base.path() + current.substring(0, current.lastIndexOf('/') + 1) + path);
        String below = resolved == null ? null : below(base, resolved);
        return below == null ? null : below + query;
    }

    /** Whether a URL has the gateway's host, or the service's own host with the gateway's scheme or port. */
    private static boolean isEchoed(Service service, @Nullable String scheme, String authority, ForwardedBase told) {
        if (scheme != null && !scheme.equalsIgnoreCase("http") && !scheme.equalsIgnoreCase("https")) {
            return false;
        }
        if (told.names(authority)) {
            return true;
        }
        boolean secure = "https".equalsIgnoreCase(scheme);
        for (BaseUrl base : service.urls()) {
            if (names(new BaseUrl(secure, base.host(), told.port(), ""), scheme, authority)
                    || (told.scheme().equalsIgnoreCase(scheme) && names(base, null, authority))) {
                return true;
            }
        }
        return false;
    }

    private static boolean namesAnyOf(List<BaseUrl> bases, @Nullable String scheme, String authority) {
        return bases.stream().anyMatch(base -> names(base, scheme, authority));
    }

    private static boolean names(BaseUrl base, @Nullable String scheme, String authority) {
        return (scheme == null || scheme.equalsIgnoreCase(base.secure() ? "https" : "http"))
                && (authority.equalsIgnoreCase(base.authority())
                        || authority.equalsIgnoreCase(base.host() + ":" + base.port()));
    }

    private static @Nullable String below(BaseUrl base, String path) {
        if (path.equals(base.path())) {
            return "/";
        }
        return path.startsWith(base.path() + "/") ? path.substring(base.path().length()) : null;
    }
}
