package dev.inlay.gateway.internal.openapi;

import dev.inlay.internal.routing.RouteTable;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.model.Percent;
import dev.inlay.model.Route;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the gateway's paths by which a route reaches an operation of its service. The real route table confirms each. */
final class RouteReach {
    /** Stands for any value of a variable, and equals no literal segment of a real route. */
    private static final String SAMPLE = "0-any-value-0";

    private final RouteTable table;

    RouteReach(RouteTable table) {
        this.table = table;
    }

    /** A route's path as its service gets it. */
    static String withoutPrefix(Route route, String path) {
        List<String> segments = PathTemplates.segments(path);
        int length = PathTemplates.segments(route.stripPrefix()).size();
        int literal = path.endsWith("/*") ? segments.size() - 1 : segments.size();
        if (length > literal) {
            return "/*";
        }
        boolean applies = PathTemplates.coversPath(route.stripPrefix(), String.join("/", segments.subList(0, length)));
        return applies && length > 0 ? "/" + String.join("/", segments.subList(length, segments.size())) : path;
    }

    /** The path templates at the gateway. The operation's own variables keep their names. */
    List<String> paths(Route route, ServiceOperation operation) {
        List<String> own = PathTemplates.variables(operation.path());
        String prefix = PathTemplates.VARIABLE
                .matcher(route.stripPrefix())
                .replaceAll(found -> own.contains(found.group(1)) ? "{route_$1}" : "$0");
        Set<String> reached = new LinkedHashSet<>();
        for (String pattern : route.paths()) {
            for (String before : Stream.of(prefix, "").distinct().toList()) {
                String path = narrow(
                        before + (operation.path().equals("/") && !before.isEmpty() ? "" : operation.path()), pattern);
                if (path != null && serves(route, operation, path)) {
                    reached.add(path);
                }
            }
        }
        return List.copyOf(reached);
    }

    /** The part of a path template that a route's pattern matches; null if it matches none of it. */
    private static @Nullable String narrow(String path, String pattern) {
        List<String> segments = new ArrayList<>(PathTemplates.segments(path));
        boolean open = pattern.endsWith("/*");
        List<String> wanted = PathTemplates.segments(open ? pattern.substring(0, pattern.length() - 1) : pattern);
        if (open ? segments.size() < wanted.size() : segments.size() != wanted.size()) {
            return null;
        }
        for (int i = 0; i < wanted.size(); i++) {
            if (!wanted.get(i).startsWith("{")) {
                if (!PathTemplates.covers(segments.get(i), wanted.get(i))) {
                    return null;
                }
                segments.set(i, wanted.get(i));
            }
        }
        return "/" + String.join("/", segments) + (path.endsWith("/") && !segments.isEmpty() ? "/" : "");
    }

    /** Whether this route is the first to match the path, and sends it on to the operation. */
    private boolean serves(Route route, ServiceOperation operation, String path) {
        String host = route.hosts().stream().sorted().findFirst().orElse("");
        String sample =
                Percent.encodeIllegal(PathTemplates.VARIABLE.matcher(path).replaceAll(SAMPLE));
        try {
            RoutedRequest request =
                    RoutedRequest.of(table, operation.method(), host, sample, MultiMap.caseInsensitiveMultiMap());
            return request != null
                    && request.route() == route
                    && PathTemplates.coversPath(operation.path(), request.path());
        } catch (Problem malformed) {
            return false;
        }
    }
}
