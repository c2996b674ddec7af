package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.engine.Explanation;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Summarizes the routes file as JSON for the console. It holds only names, and never an address, header or query. */
final class CatalogSummary {
    private static final int MAX_EXAMPLES = 6;
    private static final int RELATIONS_IN_AN_EXAMPLE = 2;

    private CatalogSummary() {}

    static JsonObject of(Configuration configuration) {
        Catalog catalog = configuration.catalog();
        return JsonObject.of(
                "services", List.copyOf(catalog.services().keySet()),
                "resources",
                        catalog.resources().values().stream()
                                .map(resource -> resource(catalog, resource))
                                .toList(),
                "routes",
                        configuration.routes().stream()
                                .map(CatalogSummary::route)
                                .toList(),
                "examples",
                        configuration.routes().stream()
                                .flatMap(route -> example(configuration, route).stream())
                                .limit(MAX_EXAMPLES)
                                .toList());
    }

    private static JsonObject resource(Catalog catalog, Resource resource) {
        Resource.Caching cache = resource.cache();
        return JsonObject.of(
                "name", resource.name(),
                "service", resource.service().name(),
                "idPattern", resource.idPattern() != null,
                "cache",
                        cache == null
                                ? null
                                : JsonObject.of("millis", cache.ttl().toMillis(), "shared", cache.shared()),
                "viewOf", resource.viewOf().stream().sorted().toList(),
                "lookups",
                        Stream.concat(Stream.ofNullable(resource.get()), resource.finds().stream())
                                .map(CatalogSummary::lookup)
                                .toList(),
                "relations",
                        catalog.relationsOf(resource).stream()
                                .map(CatalogSummary::relation)
                                .toList());
    }

    private static JsonObject lookup(Lookup lookup) {
        return JsonObject.of(
                "by",
                lookup.fields().stream().map(JsonPath::toString).toList(),
                "keys",
                lookup.batch() ? lookup.maxKeys() : 1);
    }

    private static JsonObject relation(Relation relation) {
        String kind = relation instanceof Relation.Forward
                ? "forward"
                : relation instanceof Relation.Backward
                        ? "backward"
                        : relation instanceof Relation.Link ? "link" : "junction";
        return JsonObject.of(
                "name", relation.name(), "to", relation.target().name(), "many", relation.many(), "kind", kind);
    }

    private static JsonObject route(Configuration.MountedRoute mounted) {
        Route route = mounted.route();
        return JsonObject.of(
                "name", route.name(),
                "returns", route.returns() == null ? null : route.returns().name(),
                "plugins",
                        mounted.plugins().stream()
                                .map(each -> each.plugin().name())
                                .toList());
    }

    /** Suggests an example request. Its syntax is guessed, so it is offered only if the route's plugin can plan it. */
    private static Optional<String> example(Configuration configuration, Configuration.MountedRoute mounted) {
        String path = mounted.route().name().replaceFirst("/\\*$", "");
        List<String> names = mounted.access().named().keySet().stream()
                .limit(RELATIONS_IN_AN_EXAMPLE)
                .toList();
        if (path.contains("{") || names.isEmpty()) {
            return Optional.empty();
        }
        return mounted.plugins().stream()
                .flatMap(each -> Stream.of(String.join(",", names), "*," + String.join("(*),", names) + "(*)")
                        .map(value -> (path.isEmpty() ? "/" : path) + "?"
                                + each.plugin().name() + "=" + value))
                .filter(target -> makesLookups(configuration, target))
                .findFirst();
    }

    private static boolean makesLookups(Configuration configuration, String target) {
        try {
            return !Explanation.of(configuration, "GET", target, MultiMap.caseInsensitiveMultiMap(), null)
                    .levels()
                    .isEmpty();
        } catch (Problem refused) {
            return false;
        }
    }
}
