package dev.inlay.internal.observe;

import dev.inlay.model.Route;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A route's name in metrics, logs and the console. It is the route's first path. Where routes share that path and differ
 * in their hosts, each has its hosts in front, as in {@code shop.example/orders/*}.
 */
public record RouteLabel(String text) {
    public static String of(Route route) {
        RouteLabel label = route.extensions().get(RouteLabel.class);
        return label == null ? route.name() : label.text;
    }

    /** Returns the route, with a label of its own if another of {@code all} has its path on other hosts. */
    public static Route assign(Route route, List<Route> all) {
        boolean ambiguous = all.stream()
                .anyMatch(other ->
                        other.name().equals(route.name()) && !other.hosts().equals(route.hosts()));
        if (!ambiguous || route.hosts().isEmpty()) {
            return route;
        }
        String hosts = route.hosts().stream().sorted().collect(Collectors.joining(","));
        return new Route(
                route.paths(),
                route.methods(),
                route.hosts(),
                route.service(),
                route.stripPrefix(),
                route.returns(),
                route.envelope(),
                route.list(),
                route.allow(),
                route.omit(),
                route.extensions().with(new RouteLabel(hosts + route.name())));
    }

    /** Returns a label without its hosts. */
    public static String path(String label) {
        return label.substring(Math.max(0, label.indexOf('/')));
    }
}
