package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Detects the parameters that filter a resource's lists, and drafts a {@code find} lookup from them. */
final class FindDetector {
    private static final Pattern READING = Pattern.compile("get|search|lookup|query|fetch|find|retrieve");
    /** The names that a template can hold as a variable. */
    private static final Pattern REPEATABLE = Pattern.compile("(?!route\\.)[\\w.\\[\\]-]+");

    private FindDetector() {}

    /** Adds the batch lookup by id, if the API has one. */
    static void byId(DraftResource resource) {
        // Where the path takes a name, other rows still refer to the resource by its ID.
        Stream.of(
                        resource.id,
                        PathKey.ownId(resource.row(), resource.origin.endpoint().noun()))
                .filter(key -> !key.isEmpty() && !key.equals(PathKey.SELF_URL))
                .distinct()
                .forEach(key -> byKey(resource, key));
    }

    private static void byKey(DraftResource resource, String key) {
        Set<String> names = new HashSet<>(Set.of(NameWords.stem(key)));
        if (key.equals(PathKey.ownId(resource.row(), resource.origin.endpoint().noun()))) {
            names.add(NameWords.last(key));
        }
        resource.stems.forEach(stem -> names.add(stem + NameWords.stem(key)));
        // A field such as user_id on a user would be another key, with a filter of its own.
        resource.row().fields().keySet().stream()
                .filter(field -> !field.equals(key))
                .map(NameWords::stem)
                .forEach(names::remove);
        Stream.of(filters(resource, named(names)), posts(resource, names), odata(resource, key))
                .flatMap(Function.identity())
                .filter(call -> call.batch() || !resource.canBeFetchedBy(key))
                .min(best())
                .ifPresent(call -> resource.finds.put(key, call));
    }

    /** Adds the lookup for the inverse of a reference, if the API has one. */
    static void byReference(DraftResource resource, String name, DraftResource.Reference reference) {
        MergedSchema id = reference.to().row().fields().get(reference.key());
        // A bare name, as in ?tag=, often takes a slug; it counts only with the id's own type.
        Predicate<Parameter> bare = parameter -> filtered(parameter.name()).equals(NameWords.stem(name))
                && id != null
                && id.type().equals(parameter.schema().element().type());
        // The filter for Contact.ContactID is ContactIDs.
        Set<String> names = new HashSet<>(Set.of(NameWords.stem(reference.from())));
        if (reference.from().equals(name + "." + reference.key())) {
            names.add(NameWords.stem(name) + NameWords.last(reference.key()));
        }
        // If a row has both user_id and userIds, the parameter user_id belongs to the first field.
        Predicate<Parameter> own = parameter -> parameter.name().equals(reference.from())
                || !resource.row().fields().containsKey(parameter.name())
                || reference.from().startsWith(parameter.name() + ".");
        filters(resource, named(names).and(own))
                .min(best())
                .or(() -> filters(resource, bare).min(best()))
                .ifPresent(call -> resource.finds.putIfAbsent(reference.from(), call));
    }

    /** Returns the parameter by which a resource's collection filters on a field, a batch if it has one; else empty. */
    static String filterOn(DraftResource resource, String field) {
        return collections(resource)
                .flatMap(layout -> layout.endpoint().query.stream())
                .filter(named(Set.of(NameWords.stem(field))))
                .min(Comparator.comparing(parameter -> parameter.plurality() == Parameter.Plurality.ONE))
                .map(Parameter::name)
                .orElse("");
    }

    private static Predicate<Parameter> named(Set<String> names) {
        return parameter -> names.contains(filtered(parameter.name()));
    }

    private static Comparator<DraftResource.Call> best() {
        return Comparator.comparing((DraftResource.Call call) -> !call.doubt().isEmpty())
                .thenComparing(call -> !call.batch());
    }

    /** Returns only the lists of the whole collection, because one such as /users/active would leave rows out. */
    private static Stream<ResponseLayout> collections(DraftResource resource) {
        Endpoint origin = resource.origin.endpoint();
        String home = origin.endsInKey() ? origin.parentPath() : origin.normalizedPath();
        return resource.layouts.stream()
                .filter(layout -> layout.isList() && resource.isServedWith(layout.endpoint()))
                .filter(layout -> layout.endpoint().normalizedPath().equals(home)
                        || (layout.endpoint().parentPath().equals(home)
                                && !layout.endpoint().endsInKey()
                                && NameWords.of(layout.endpoint().noun()).stream()
                                        .anyMatch(word -> word.matches("batch|bulk|by|many")
                                                || READING.matcher(word).matches())));
    }

    private static Stream<DraftResource.Call> filters(DraftResource resource, Predicate<Parameter> wanted) {
        return collections(resource)
                .flatMap(layout -> layout.endpoint().query.stream()
                        .filter(wanted)
                        .map(parameter -> filter(resource, layout, parameter)));
    }

    /** The field that a parameter filters by: {@code id} for {@code filter[id]} and for {@code id__in}. */
    private static String filtered(String parameter) {
        List<String> words = new ArrayList<>(NameWords.of(parameter));
        if (words.size() > 1 && words.get(0).equals("filter")) {
            words.remove(0);
        }
        if (words.size() > 1 && words.get(words.size() - 1).equals("in")) {
            words.remove(words.size() - 1);
        }
        return NameWords.stem(words);
    }

    private static DraftResource.Call filter(DraftResource resource, ResponseLayout layout, Parameter parameter) {
        Endpoint endpoint = layout.endpoint();
        String url = endpoint.withRequired(scoped(resource, endpoint), Set.of(parameter.name()));
        String joint = url.contains("?") ? "&" : "?";
        Parameter.Plurality plurality = parameter.plurality();
        if (plurality == Parameter.Plurality.REPEATED
                && !REPEATABLE.matcher(parameter.nameInUrl()).matches()) {
            plurality = Parameter.Plurality.ONE;
        }
        boolean batch = plurality != Parameter.Plurality.ONE;
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put(
                "url",
                YamlQuoting.value(
                        plurality == Parameter.Plurality.REPEATED
                                ? url + "{" + joint + parameter.nameInUrl() + "*}"
                                : url
                                        + joint
                                        + Percent.encode(parameter.nameInUrl())
                                        + (batch ? "={keys}" : "={key}")));
        if (plurality == Parameter.Plurality.JOINED && !parameter.separator().equals(",")) {
            keys.put("join", YamlQuoting.value(parameter.separator()));
        }
        if (batch && !parameter.maximum().isEmpty()) {
            keys.put("max-keys", parameter.maximum());
        }
        String how = switch (plurality) {
            case ONE -> ", one value a call";
            case JOINED -> parameter.separator().equals(",") ? ", joined by commas" : ", joined as its style says";
            case REPEATED -> ", repeated";
        };
        return new DraftResource.Call(
                keys,
                layout,
                endpoint + " takes " + parameter.name() + how,
                endpoint.missingParameter(Set.of(parameter.name())),
                batch);
    }

    /** A collection's template, with the route variables under the names that the resource has for them. */
    private static String scoped(DraftResource resource, Endpoint endpoint) {
        Map<String, String> names = new HashMap<>();
        for (int i = 0; i < Math.min(endpoint.variables.size(), resource.scope().size()); i++) {
            names.put(
                    endpoint.variables.get(i),
                    Template.ROUTE + Endpoint.routeVariable(resource.scope().get(i)));
        }
        return endpoint.template(names);
    }

    private static Stream<DraftResource.Call> posts(DraftResource resource, Set<String> names) {
        List<DraftResource.Call> calls = new ArrayList<>();
        for (Endpoint endpoint : resource.api.posts) {
            // A POST that takes IDs might also archive them, so its name must suggest that it only reads.
            if (!READING.matcher(NameWords.last(endpoint.noun())).matches()
                    && !NameWords.last(endpoint.noun()).matches("batch|bulk|many|id")) {
                continue;
            }
            for (Map.Entry<String, MergedSchema> field : endpoint.body.fields().entrySet()) {
                boolean takesIds = endpoint.variables.isEmpty()
                        && resource.isServedWith(endpoint)
                        && field.getValue().isArray()
                        && field.getValue().element().isKey()
                        && names.contains(NameWords.stem(field.getKey()));
                ResponseLayout layout = takesIds ? ResponseLayout.of(endpoint) : null;
                if (layout != null && layout.isList() && resource.hasRowSchema(layout.row())) {
                    Map<String, String> keys = new LinkedHashMap<>();
                    keys.put("url", YamlQuoting.value(endpoint.withRequired(endpoint.path, Set.of())));
                    keys.put("method", "POST");
                    keys.put("body", YamlQuoting.map(Map.of(field.getKey(), YamlQuoting.value("{keys}"))));
                    if (field.getValue().text("maxItems").matches("[1-9]\\d{0,5}")) {
                        keys.put("max-keys", field.getValue().text("maxItems"));
                    }
                    boolean reads =
                            READING.matcher(NameWords.last(endpoint.noun())).matches();
                    calls.add(new DraftResource.Call(
                            keys,
                            layout,
                            endpoint + " takes " + field.getKey() + " in its body",
                            reads ? endpoint.missingParameter(Set.of()) : "its name does not say that it only reads",
                            true));
                }
            }
        }
        return calls.stream();
    }

    private static Stream<DraftResource.Call> odata(DraftResource resource, String key) {
        MergedSchema id = resource.row().fields().get(key);
        return collections(resource)
                .filter(layout -> layout.endpoint().query.stream()
                        .anyMatch(parameter -> parameter.name().equals("$filter")))
                .map(layout -> {
                    Map<String, String> keys = new LinkedHashMap<>();
                    keys.put(
                            "url",
                            YamlQuoting.value(scoped(resource, layout.endpoint()) + "?$filter=" + Percent.encode(key)
                                    + " in ({keys})"));
                    if (id != null
                            && id.type().equals("string")
                            && !id.text("format").equals("uuid")) {
                        keys.put("quote", YamlQuoting.value("'"));
                    }
                    return new DraftResource.Call(
                            keys, layout, layout.endpoint() + " takes $filter", "only OData 4.01 has 'in'", true);
                });
    }
}
