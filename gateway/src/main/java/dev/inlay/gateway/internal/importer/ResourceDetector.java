package dev.inlay.gateway.internal.importer;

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

/** Finds the resources of the documents: what is served by key, and what is only listed. */
final class ResourceDetector {
    private final Map<String, DraftResource> sketches = new LinkedHashMap<>();

    private ResourceDetector() {}

    static List<DraftResource> of(List<OpenApiDocument> apis) {
        ResourceDetector resources = new ResourceDetector();
        apis.forEach(resources::read);
        return List.copyOf(resources.sketches.values());
    }

    private void read(OpenApiDocument api) {
        // The shortest paths come first, and so get the plainest names.
        List<ResponseLayout> answers = api.reads.stream()
                .filter(ResourceDetector::hasWholeVariables)
                .sorted(Comparator.comparing((Endpoint endpoint) -> endpoint.variables.size())
                        .thenComparing(endpoint -> endpoint.segments.size()))
                .map(ResponseLayout::of)
                .filter(Objects::nonNull)
                .toList();
        List<DraftResource> own = new ArrayList<>();
        List<ResponseLayout> rest = new ArrayList<>();
        for (ResponseLayout answer : answers) {
            DraftResource keyed = answer.endpoint().endsInKey() && !answer.isList() ? byKey(api, answer, own) : null;
            if (keyed == null) {
                rest.add(answer);
            } else {
                own.add(keyed);
            }
        }
        // A collection's rows may have a schema of their own, by which other lists are then known.
        rest.removeIf(answer -> answer.isList()
                && join(
                        answer,
                        own.stream()
                                .filter(sketch -> sketch.origin
                                        .endpoint()
                                        .parentOutline()
                                        .equals(answer.endpoint().outline()))));
        for (ResponseLayout answer : rest) {
            boolean known = join(answer, own.stream().filter(sketch -> shows(answer, sketch)));
            if (!known && answer.isList() && !answer.endpoint().endsInKey() && isWorthListing(answer, own)) {
                String id = usualId(answer.row(), answer.endpoint().noun());
                own.add(add(api, answer, id, id.isEmpty() ? "no field looks like an ID" : "by its name"));
            }
        }
    }

    private static boolean shows(ResponseLayout answer, DraftResource sketch) {
        String stem = DraftResource.schemaStem(answer.row());
        return sketch.isShownBy(answer.row())
                || (!stem.isEmpty()
                        && stem.equals(DraftResource.schemaStem(sketch.row()))
                        && answer.row().fields().containsKey(sketch.id));
    }

    /** Gives an answer to a resource whose lookups its route can serve, and rather to one with its very schema. */
    private static boolean join(ResponseLayout answer, Stream<DraftResource> candidates) {
        Optional<DraftResource> best = candidates.min(Comparator.comparing(
                        (DraftResource sketch) -> !answer.endpoint().variables.containsAll(sketch.scope()))
                .thenComparing(sketch -> !sketch.isShownBy(answer.row())));
        best.ifPresent(sketch -> sketch.answers.add(answer));
        return best.isPresent();
    }

    private static boolean isWorthListing(ResponseLayout answer, List<DraftResource> known) {
        return answer.endpoint().variables.isEmpty()
                || known.stream()
                        .anyMatch(sketch -> sketch.get != null
                                && sketch.origin
                                        .endpoint()
                                        .outline()
                                        .equals(answer.endpoint().parentOutline()));
    }

    /** A route can only give a variable that is a whole segment; the key alone may be a part of one. */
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

    private @Nullable DraftResource byKey(OpenApiDocument api, ResponseLayout answer, List<DraftResource> known) {
        Endpoint endpoint = answer.endpoint();
        String variable = endpoint.variables.get(endpoint.variables.size() - 1);
        String id = field(answer.row(), name -> NameWords.stem(name).equals(NameWords.stem(variable)));
        if (id.isEmpty()) {
            id = field(answer.row(), name -> NameWords.stem(name).equals(NameWords.last(variable)));
        }
        if (id.isEmpty() && NameWords.isId(NameWords.last(variable))) {
            id = usualId(answer.row(), endpoint.noun());
        }
        String doubt = endpoint.lacks(Set.of());
        String evidence = "it is what {" + variable + "} names";
        if (id.isEmpty()) {
            List<String> likely = Stream.of("login", "slug", "key", "name", "id")
                    .filter(answer.row().fields()::containsKey)
                    .toList();
            id = likely.isEmpty() ? "" : likely.get(0);
            doubt = id.matches("login|id") ? doubt : "no field is named like {" + variable + "}, so check 'id' first";
            evidence = "the field most like {" + variable + "}";
        }
        String key = id;
        if (key.isEmpty()
                || known.stream()
                        .anyMatch(other -> other.isShownBy(answer.row())
                                && other.id.equals(key)
                                && endpoint.variables.containsAll(other.scope()))) {
            return null;
        }
        DraftResource sketch = add(api, answer, key, evidence);
        String url = endpoint.withRequired(endpoint.template(Map.of(variable, "id")), Set.of());
        sketch.get = new DraftResource.Call(
                Map.of("url", YamlQuoting.value(url)), answer, endpoint.toString(), doubt, false);
        return sketch;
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

    /** Names a resource for its path's last noun, with as many of those before it as tell it apart. */
    private DraftResource add(OpenApiDocument api, ResponseLayout origin, String id, String evidence) {
        List<String> nouns = new ArrayList<>(origin.endpoint().nouns());
        nouns.removeIf(noun -> noun.matches("(?i)api|v?[\\d.-]+"));
        nouns.add(0, api.name);
        String name = "";
        for (int from = nouns.size() - 1; from >= 0 && (name.isEmpty() || sketches.containsKey(name)); from--) {
            name = NameWords.name(NameWords.of(String.join(" ", nouns.subList(from, nouns.size()))), "");
        }
        DraftResource sketch = new DraftResource(
                api, NameWords.unique(name.isEmpty() ? "things" : name, sketches.keySet()), origin, id, evidence);
        sketches.put(sketch.name, sketch);
        return sketch;
    }
}
