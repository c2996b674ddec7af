package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.engine.Explanation;
import dev.inlay.internal.observe.RouteLabel;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Suggests requests for the playground. A plugin's syntax is guessed, so a request is offered only if it reaches its own
 * route, and its plan has a lookup for each thing that it names.
 */
final class ExampleRequests {
    private static final int MAX_EXAMPLES = 6;
    private static final int RELATIONS_IN_AN_EXAMPLE = 2;

    private final Configuration configuration;
    private final Configuration.MountedRoute mounted;
    private final Route route;

    private ExampleRequests(Configuration configuration, Configuration.MountedRoute mounted) {
        this.configuration = configuration;
        this.mounted = mounted;
        this.route = mounted.route();
    }

    static List<String> of(Configuration configuration) {
        return configuration.routes().stream()
                .flatMap(route -> new ExampleRequests(configuration, route).example().stream())
                .distinct()
                .limit(MAX_EXAMPLES)
                .toList();
    }

    private Optional<String> example() {
        // Some plugins take a relationship's name, and others the field that holds its key.
        List<String> names = mounted.access().named().keySet().stream()
                .limit(RELATIONS_IN_AN_EXAMPLE)
                .toList();
        List<String> fields = mounted.access().relations().stream()
                .flatMap(relation -> relation instanceof Relation.Forward forward
                        ? forward.reference().from().stream().limit(1).map(Object::toString)
                        : Stream.empty())
                .distinct()
                .limit(RELATIONS_IN_AN_EXAMPLE)
                .toList();
        String origin = route.hosts().stream()
                .sorted()
                .findFirst()
                .map("http://"::concat)
                .orElse("");
        return listPath()
                .flatMap(path -> mounted.plugins().stream()
                        .map(plugin -> origin + path + "?" + plugin.mount().parameter() + "=")
                        .flatMap(start -> Stream.of(names, fields).flatMap(parts -> workingUrls(start, parts)))
                        .findFirst());
    }

    /**
     * Returns the path at which the route is likely to give a list. A route that takes all of a service's paths says
     * nothing about that, so there it comes from the resource's own lookups.
     */
    private Optional<String> listPath() {
        String stem = route.name().replaceFirst("/\\*$", "");
        Resource returns = route.returns();
        Stream<String> paths = returns == null || stem.equals(route.name()) || !stem.equals(route.stripPrefix())
                ? Stream.of(stem)
                : Stream.concat(Stream.ofNullable(returns.get()), returns.finds().stream())
                        .filter(lookup -> lookup.method().equals("GET"))
                        .map(lookup -> stem + collectionOf(lookup));
        return paths.filter(path -> !path.isEmpty() && !path.contains("{"))
                .filter(path ->
                        path.equals(stem) || configuration.secrets().hide(path).equals(path))
                .findFirst();
    }

    private static String collectionOf(Lookup lookup) {
        return lookup.url().toString().replaceFirst("(?s)\\{?\\?.*", "").replaceFirst("/\\{[^/]*$", "");
    }

    private Stream<String> workingUrls(String start, List<String> names) {
        return Stream.of(String.join(",", names), "*," + String.join("(*),", names) + "(*)")
                .map(start::concat)
                .filter(url -> !names.isEmpty() && looksUp(url, names));
    }

    private boolean looksUp(String url, List<String> names) {
        try {
            Explanation plan = Explanation.of(configuration, "GET", url, MultiMap.caseInsensitiveMultiMap(), null);
            List<String> lines = plan.levels().stream().flatMap(List::stream).toList();
            return plan.route().equals(RouteLabel.of(route))
                    && names.stream()
                            .map(name -> Pattern.compile("^" + Pattern.quote(name) + ": [A-Z]+ "))
                            .allMatch(lookup -> lines.stream().anyMatch(lookup.asPredicate()));
        } catch (Problem refused) {
            return false;
        }
    }
}
