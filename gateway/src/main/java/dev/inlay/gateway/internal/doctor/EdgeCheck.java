package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.CorsPolicy;
import dev.inlay.internal.config.EdgeSettings;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.json.Json;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import io.vertx.core.MultiMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what in a service's responses would not work for a caller of the gateway: URLs, cookies and missing CORS. */
record EdgeCheck(Catalog catalog, KeyLines file, Report report) {
    private static final int ROWS_READ = 20;
    private static final int MAX_DEPTH = 4;
    private static final Pattern COOKIE_DOMAIN = Pattern.compile("(?i);\\s*domain\\s*=\\s*\\.?([^;\\s]+)");
    private static final Pattern COOKIE_PATH = Pattern.compile("(?i);\\s*path\\s*=\\s*(/[^;\\s]+)");

    /** Recommends {@code rewrite-urls} for the paths at which rows hold the address of a service that has a route. */
    void urls(Resource resource, List<Json> rows) {
        EdgeSettings.RewriteUrls setting =
                resource.extensions().get(EdgeSettings.RewriteUrls.class, new EdgeSettings.RewriteUrls(List.of()));
        Set<String> paths = new LinkedHashSet<>();
        for (Json row : rows.subList(0, Math.min(rows.size(), ROWS_READ))) {
            Json visible = resource.visible(row);
            Set<Json> covered = setting.paths().stream()
                    .flatMap(path -> path.all(visible).stream())
                    .collect(Collectors.toSet());
            collect(visible, "", 0, covered, paths);
        }
        if (!paths.isEmpty()) {
            String list =
                    paths.stream().map(path -> Json.string(path).toString()).collect(Collectors.joining(", "));
            report.warning(
                    file.at("resources", resource.name()),
                    "rows of '" + resource + "' hold URLs at a service's own address, which callers may not reach",
                    setting.paths().isEmpty()
                            ? "set 'rewrite-urls: [" + list + "]'"
                            : "add " + list + " to 'rewrite-urls'");
        }
    }

    private void collect(Json value, String path, int depth, Set<Json> covered, Set<String> paths) {
        if (value.isString() && !covered.contains(value) && namesRoutedService(value.text())) {
            paths.add(path.replaceFirst("^_links\\.[^.]+\\.href$", "_links.*.href"));
        } else if (depth < MAX_DEPTH) {
            for (Json child : value.children()) {
                String below = value.isArray() ? path : path.isEmpty() ? child.name() : path + "." + child.name();
                collect(child, below, depth + 1, covered, paths);
            }
        }
    }

    private boolean namesRoutedService(String url) {
        return url.matches("(?is)https?://.*")
                && catalog.routes().stream()
                        .map(Route::service)
                        .anyMatch(service -> ServiceUrls.locate(service, url, "/") != null);
    }

    /** Checks the headers of the response to a route's probe, which was sent with the given ones. */
    void headers(Route route, KeyLines at, MultiMap sent, ProbeResult result) {
        if (route.extensions().get(EdgeSettings.RewriteCookies.class) == null
                && result.headers.getAll("Set-Cookie").stream().anyMatch(cookie -> missesGateway(route, cookie))) {
            report.warning(
                    at,
                    "the route " + route.name() + ": " + result.call
                            + " sets a cookie whose Domain or Path a browser would not match at the gateway",
                    "set 'rewrite-cookies: true'");
        }
        if (sent.contains("Origin")
                && result.isSuccessful()
                && !result.headers.contains("Access-Control-Allow-Origin")
                && route.extensions().get(CorsPolicy.class) == null
                && catalog.extensions().get(CorsPolicy.class) == null) {
            report.warning(
                    at,
                    "the route " + route.name() + ": " + result.call
                            + " does not allow the Origin that you gave, so its pages can read nothing",
                    "set 'cors', with that origin in its 'origins'");
        }
    }

    private boolean missesGateway(Route route, String cookie) {
        Service service = route.service();
        EdgeSettings.PublicUrl declared = catalog.extensions().get(EdgeSettings.PublicUrl.class);
        Matcher domain = COOKIE_DOMAIN.matcher(cookie);
        if (domain.find()) {
            String name = domain.group(1);
            boolean wrong = declared == null
                    ? service.urls().stream().anyMatch(url -> url.host().equalsIgnoreCase(name))
                    : !("." + declared.base().host()).matches("(?i).*\\." + Pattern.quote(name));
            if (wrong) {
                return true;
            }
        }
        String prefix = (declared == null ? "" : declared.base().path()) + route.stripPrefix();
        Matcher path = COOKIE_PATH.matcher(cookie);
        return path.find()
                && !prefix.equals(service.urls().get(0).path())
                && (prefix.isEmpty() || !path.group(1).startsWith(prefix));
    }
}
