package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Detects the resources in OpenAPI documents, both those that are fetched by key and those that are only listed. */
final class ResourceDetector {
    private final Map<String, DraftResource> resources = new LinkedHashMap<>();

    private ResourceDetector() {}

    static List<DraftResource> of(List<OpenApiDocument> apis) {
        ResourceDetector detector = new ResourceDetector();
        apis.forEach(detector::read);
        return List.copyOf(detector.resources.values());
    }

    private void read(OpenApiDocument api) {
        // The shortest paths come first, and so get the plainest names.
        List<ResponseLayout> layouts = api.reads.stream()
                .filter(ResourceDetector::hasWholeVariables)
                .sorted(Comparator.comparing((Endpoint endpoint) -> endpoint.variables.size())
                        .thenComparing(endpoint -> endpoint.segments.size())
                        .thenComparing(
                                endpoint -> endpoint.endsInKey() && !NameWords.isId(NameWords.last(endpoint.path))))
                .map(ResponseLayout::of)
                .filter(Objects::nonNull)
                .toList();
        List<DraftResource> own = new ArrayList<>();
        List<ResponseLayout> rest = new ArrayList<>();
        for (ResponseLayout layout : layouts) {
            DraftResource keyed = layout.endpoint().endsInKey() && !layout.isList() ? byKey(api, layout, own) : null;
            if (keyed == null) {
                rest.add(layout);
            } else {
                own.add(keyed);
            }
        }
        // Collections are assigned first, because their rows may have a schema that then identifies other lists.
        rest.removeIf(layout -> layout.isList()
                && join(
                        layout,
                        own.stream()
                                .filter(resource -> resource.origin
                                        .endpoint()
                                        .parentPath()
                                        .equals(layout.endpoint().normalizedPath()))));
        for (ResponseLayout layout : rest) {
            boolean known = join(layout, own.stream().filter(resource -> shows(layout, resource)));
            if (!known && layout.isList() && !layout.endpoint().endsInKey() && isWorthListing(layout, own)) {
                own.add(add(api, layout, listedKey(layout)));
            }
        }
    }

    private static PathKey listedKey(ResponseLayout layout) {
        String id = PathKey.ownId(layout.row(), layout.endpoint().noun());
        if (id.isEmpty() && layout.row().isHal()) {
            return PathKey.BY_SELF_URL;
        }
        return new PathKey(id, id.isEmpty() ? "no field looks like an ID" : "by its name", "");
    }

    private static boolean shows(ResponseLayout layout, DraftResource resource) {
        String stem = DraftResource.schemaStem(layout.row());
        return resource.hasRowSchema(layout.row())
                || (!stem.isEmpty()
                        && stem.equals(DraftResource.schemaStem(resource.row()))
                        && (layout.row().fields().containsKey(resource.id) || resource.id.equals(PathKey.SELF_URL)));
    }

    /** Assigns a response to a resource, preferring one whose lookups its route can serve, then one with its schema. */
    private static boolean join(ResponseLayout layout, Stream<DraftResource> candidates) {
        Optional<DraftResource> best = candidates.min(Comparator.comparing(
                        (DraftResource resource) -> !layout.endpoint().variables.containsAll(resource.scope()))
                .thenComparing(resource -> !resource.hasRowSchema(layout.row())));
        best.ifPresent(resource -> resource.layouts.add(layout));
        return best.isPresent();
    }

    private static boolean isWorthListing(ResponseLayout layout, List<DraftResource> known) {
        return layout.endpoint().variables.isEmpty()
                || known.stream()
                        .anyMatch(resource -> resource.get != null
                                && resource.origin
                                        .endpoint()
                                        .normalizedPath()
                                        .equals(layout.endpoint().parentPath()));
    }

    /** Returns whether each variable is a whole segment, as a route requires. Only the key may be part of a segment. */
    private static boolean hasWholeVariables(Endpoint endpoint) {
        long whole = endpoint.segments.stream()
                .limit(Math.max(0, endpoint.segments.size() - 1))
                .filter(segment -> segment.matches("\\{[^{}]*}"))
                .count();
        return endpoint.variables.size() == whole + (endpoint.endsInKey() ? 1 : 0)
                && endpoint.variables.stream()
                                .map(Endpoint::routeVariable)
                                .distinct()
                                .count()
                        == endpoint.variables.size();
    }

    private @Nullable DraftResource byKey(OpenApiDocument api, ResponseLayout layout, List<DraftResource> known) {
        Endpoint endpoint = layout.endpoint();
        String variable = endpoint.variables.get(endpoint.variables.size() - 1);
        PathKey key = PathKey.of(endpoint, layout.row());
        if (key == null || known.stream().anyMatch(other -> isOtherPathTo(other, layout, key))) {
            return null;
        }
        DraftResource resource = add(api, layout, key);
        String url = endpoint.withRequired(endpoint.template(Map.of(variable, "id")), Set.of());
        String doubt = key.doubt().isEmpty() ? endpoint.missingParameter(Set.of()) : key.doubt();
        resource.get = new DraftResource.Call(
                Map.of("url", YamlQuoting.value(url)), layout, endpoint.toString(), doubt, false);
        return resource;
    }

    /** Whether a GET only leads to a known resource. Invoices and credit notes may share a schema and still be two. */
    private static boolean isOtherPathTo(DraftResource known, ResponseLayout layout, PathKey key) {
        Endpoint endpoint = layout.endpoint();
        Endpoint home = known.origin.endpoint();
        boolean sameKey = known.id.equals(key.field())
                && (known.keyDoubt.isEmpty() || !key.doubt().isEmpty());
        boolean sameRows = endpoint.variables.size() > home.variables.size()
                || NameWords.stem(home.noun()).equals(NameWords.stem(endpoint.noun()));
        return known.hasRowSchema(layout.row())
                && (home.normalizedPath().equals(endpoint.normalizedPath())
                        || (sameKey && sameRows && endpoint.variables.containsAll(known.scope())));
    }

    /** Adds a resource named after its path's last noun, with as many earlier nouns as make the name unique. */
    private DraftResource add(OpenApiDocument api, ResponseLayout origin, PathKey key) {
        List<String> nouns = new ArrayList<>(origin.endpoint().nouns());
        nouns.removeIf(noun -> noun.matches("(?i)api|v?[\\d.-]+"));
        nouns.add(0, api.name);
        String name = "";
        for (int from = nouns.size() - 1; from >= 0 && (name.isEmpty() || resources.containsKey(name)); from--) {
            name = NameWords.name(NameWords.of(String.join(" ", nouns.subList(from, nouns.size()))), "");
        }
        DraftResource resource = new DraftResource(
                api, NameWords.unique(name.isEmpty() ? "things" : name, resources.keySet()), origin, key);
        resources.put(resource.name, resource);
        return resource;
    }
}
