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
import java.util.function.Predicate;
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
                        .thenComparing(endpoint -> endpoint.segments.size()))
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
                String id = usualId(layout.row(), layout.endpoint().noun());
                own.add(add(api, layout, id, id.isEmpty() ? "no field looks like an ID" : "by its name"));
            }
        }
    }

    private static boolean shows(ResponseLayout layout, DraftResource resource) {
        String stem = DraftResource.schemaStem(layout.row());
        return resource.hasRowSchema(layout.row())
                || (!stem.isEmpty()
                        && stem.equals(DraftResource.schemaStem(resource.row()))
                        && layout.row().fields().containsKey(resource.id));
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
        String id = field(layout.row(), name -> NameWords.stem(name).equals(NameWords.stem(variable)));
        if (id.isEmpty()) {
            id = field(layout.row(), name -> NameWords.stem(name).equals(NameWords.last(variable)));
        }
        if (id.isEmpty() && NameWords.isId(NameWords.last(variable))) {
            id = usualId(layout.row(), endpoint.noun());
        }
        String doubt = endpoint.missingParameter(Set.of());
        String evidence = "it is what {" + variable + "} names";
        if (id.isEmpty()) {
            List<String> likely = Stream.of("login", "slug", "key", "name", "id")
                    .filter(layout.row().fields()::containsKey)
                    .toList();
            id = likely.isEmpty() ? "" : likely.get(0);
            doubt = id.matches("login|id") ? doubt : "no field is named like {" + variable + "}, so check 'id' first";
            evidence = "the field most like {" + variable + "}";
        }
        String key = id;
        if (key.isEmpty()
                || known.stream()
                        .anyMatch(other -> other.hasRowSchema(layout.row())
                                && other.id.equals(key)
                                && endpoint.variables.containsAll(other.scope()))) {
            return null;
        }
        DraftResource resource = add(api, layout, key, evidence);
        String url = endpoint.withRequired(endpoint.template(Map.of(variable, "id")), Set.of());
        resource.get = new DraftResource.Call(
                Map.of("url", YamlQuoting.value(url)), layout, endpoint.toString(), doubt, false);
        return resource;
    }

    private static String usualId(MergedSchema row, String noun) {
        return Stream.<Predicate<String>>of(
                        "id"::equalsIgnoreCase,
                        NameWords::isId,
                        name -> NameWords.stem(name).equals(NameWords.stem(noun) + "id"))
                .map(test -> field(row, test))
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse("");
    }

    private static String field(MergedSchema row, Predicate<String> named) {
        return row.fields().entrySet().stream()
                .filter(field -> named.test(field.getKey()) && field.getValue().isKey())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse("");
    }

    /** Adds a resource named after its path's last noun, with as many earlier nouns as make the name unique. */
    private DraftResource add(OpenApiDocument api, ResponseLayout origin, String id, String evidence) {
        List<String> nouns = new ArrayList<>(origin.endpoint().nouns());
        nouns.removeIf(noun -> noun.matches("(?i)api|v?[\\d.-]+"));
        nouns.add(0, api.name);
        String name = "";
        for (int from = nouns.size() - 1; from >= 0 && (name.isEmpty() || resources.containsKey(name)); from--) {
            name = NameWords.name(NameWords.of(String.join(" ", nouns.subList(from, nouns.size()))), "");
        }
        DraftResource resource = new DraftResource(
                api, NameWords.unique(name.isEmpty() ? "things" : name, resources.keySet()), origin, id, evidence);
        resources.put(resource.name, resource);
        return resource;
    }
}
