package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.observe.RouteLabel;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import io.vertx.core.json.JsonObject;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Summarizes the routes file as JSON for the console. It holds only names, and never an address, header or query. */
final class CatalogSummary {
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
                "examples", ExampleRequests.of(configuration));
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
        return JsonObject.of("by", names(lookup.fields()), "keys", lookup.batch() ? lookup.maxKeys() : 1);
    }

    /** For a reference, {@code from} is the fields that hold the key, and {@code key} those that it points at. */
    private static JsonObject relation(Relation relation) {
        JsonObject json =
                JsonObject.of("name", relation.name(), "to", relation.target().name(), "many", relation.many());
        if (relation instanceof Relation.Forward forward) {
            return withFields(json.put("kind", "forward"), forward.reference());
        }
        if (relation instanceof Relation.Backward backward) {
            return withFields(json.put("kind", "backward"), backward.reference());
        }
        if (relation instanceof Relation.Link link) {
            return json.put("kind", "link")
                    .put(
                            "from",
                            names(link.variables().values()).stream().sorted().toList());
        }
        return json.put("kind", "junction")
                .put("through", ((Relation.Junction) relation).in().target().name());
    }

    private static JsonObject withFields(JsonObject json, Reference reference) {
        return json.put("from", names(reference.from())).put("key", names(reference.key()));
    }

    private static List<String> names(Collection<JsonPath> fields) {
        return fields.stream().map(JsonPath::toString).toList();
    }

    private static JsonObject route(Configuration.MountedRoute mounted) {
        Route route = mounted.route();
        return JsonObject.of(
                "name", RouteLabel.of(route),
                "returns", route.returns() == null ? null : route.returns().name(),
                "plugins",
                        mounted.plugins().stream()
                                .map(each -> each.plugin().name())
                                .toList());
    }
}
