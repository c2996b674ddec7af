package dev.inlay.gateway.internal.importer;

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

/** Finds the parameters by which a resource's lists can be filtered, and makes lookups of them. */
final class FindDetector {
    private static final Pattern READING = Pattern.compile("get|search|lookup|query|fetch|find|retrieve");
    /** The names that a template can hold as a variable. */
    private static final Pattern REPEATABLE = Pattern.compile("(?!route\\.)[\\w.\\[\\]-]+");

    private FindDetector() {}

    /** Adds the batch by id, if there is one. */
    static void byId(DraftResource sketch) {
        if (sketch.id.isEmpty()) {
            return;
        }
        Set<String> names = new HashSet<>(Set.of(NameWords.stem(sketch.id)));
        sketch.stems.forEach(stem -> names.add(stem + NameWords.stem(sketch.id)));
        // A field such as user_id on a user would be another key, with a filter of its own.
        sketch.row().fields().keySet().stream()
                .filter(field -> !field.equals(sketch.id))
                .map(NameWords::stem)
                .forEach(names::remove);
        Stream.of(filters(sketch, named(names)), posts(sketch, names), odata(sketch))
                .flatMap(Function.identity())
                .filter(call -> call.batch() || sketch.get == null)
                .min(best())
                .ifPresent(call -> sketch.finds.put(sketch.id, call));
    }

    /** Adds the lookup that leads back along a reference, if there is one. */
    static void byReference(DraftResource sketch, String name, DraftResource.Pointer reference) {
        MergedSchema id = reference.to().idShape();
        // A bare name, as in ?tag=, often takes a slug; it counts only with the id's own type.
        Predicate<Parameter> bare = parameter -> filtered(parameter.name()).equals(NameWords.stem(name))
                && id != null
                && id.type().equals(parameter.shape().element().type());
        // Where a row has both user_id and userIds, the parameter user_id is the first one's.
        Predicate<Parameter> own = parameter -> parameter.name().equals(reference.from())
                || !sketch.row().fields().containsKey(parameter.name())
                || reference.from().startsWith(parameter.name() + ".");
        filters(sketch, named(Set.of(NameWords.stem(reference.from()))).and(own))
                .min(best())
                .or(() -> filters(sketch, bare).min(best()))
                .ifPresent(call -> sketch.finds.putIfAbsent(reference.from(), call));
    }

    private static Predicate<Parameter> named(Set<String> names) {
        return parameter -> names.contains(filtered(parameter.name()));
    }

    private static Comparator<DraftResource.Call> best() {
        return Comparator.comparing((DraftResource.Call call) -> !call.doubt().isEmpty())
                .thenComparing(call -> !call.batch());
    }

    /** Only the collection itself: a list such as /users/active would leave rows out. */
    private static Stream<ResponseLayout> collections(DraftResource sketch) {
        Endpoint origin = sketch.origin.endpoint();
        String home = origin.endsInKey() ? origin.parentOutline() : origin.outline();
        return sketch.answers.stream()
                .filter(ResponseLayout::isList)
                .filter(answer -> answer.endpoint().outline().equals(home)
                        || (answer.endpoint().parentOutline().equals(home)
                                && !answer.endpoint().endsInKey()
                                && NameWords.of(answer.endpoint().noun()).stream()
                                        .anyMatch(word -> word.matches("batch|bulk|by|many")
                                                || READING.matcher(word).matches())));
    }

    private static Stream<DraftResource.Call> filters(DraftResource sketch, Predicate<Parameter> wanted) {
        return collections(sketch)
                .flatMap(answer -> answer.endpoint().query.stream()
                        .filter(wanted)
                        .map(parameter -> filter(sketch, answer, parameter)));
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

    private static DraftResource.Call filter(DraftResource sketch, ResponseLayout answer, Parameter parameter) {
        Endpoint endpoint = answer.endpoint();
        String url = endpoint.withRequired(scoped(sketch, endpoint), Set.of(parameter.name()));
        String joint = url.contains("?") ? "&" : "?";
        Parameter.Plurality plurality = parameter.plurality();
        if (plurality == Parameter.Plurality.REPEATED
                && !REPEATABLE.matcher(parameter.name()).matches()) {
            plurality = Parameter.Plurality.ONE;
        }
        boolean batch = plurality != Parameter.Plurality.ONE;
        Map<String, String> keys = new LinkedHashMap<>();
        keys.put(
                "url",
                YamlQuoting.value(
                        plurality == Parameter.Plurality.REPEATED
                                ? url + "{" + joint + parameter.name() + "*}"
                                : url + joint + Percent.encode(parameter.name()) + (batch ? "={keys}" : "={key}")));
        if (batch && !parameter.maximum().isEmpty()) {
            keys.put("max-keys", parameter.maximum());
        }
        String how = switch (plurality) {
            case ONE -> ", one value a call";
            case COMMAS -> ", joined by commas";
            case REPEATED -> ", repeated";
        };
        return new DraftResource.Call(
                keys,
                answer,
                endpoint + " takes " + parameter.name() + how,
                endpoint.lacks(Set.of(parameter.name())),
                batch);
    }

    /** A collection's template, with the route variables under the names that the resource has for them. */
    private static String scoped(DraftResource sketch, Endpoint endpoint) {
        Map<String, String> names = new HashMap<>();
        for (int i = 0; i < Math.min(endpoint.variables.size(), sketch.scope().size()); i++) {
            names.put(
                    endpoint.variables.get(i),
                    Template.ROUTE + Endpoint.routeVariable(sketch.scope().get(i)));
        }
        return endpoint.template(names);
    }

    private static Stream<DraftResource.Call> posts(DraftResource sketch, Set<String> names) {
        List<DraftResource.Call> calls = new ArrayList<>();
        for (Endpoint endpoint : sketch.api.posts) {
            // A POST that takes IDs may as well archive them, so its name must allow that it reads.
            if (!READING.matcher(NameWords.last(endpoint.noun())).matches()
                    && !NameWords.last(endpoint.noun()).matches("batch|bulk|many|id")) {
                continue;
            }
            for (Map.Entry<String, MergedSchema> field : endpoint.body.fields().entrySet()) {
                boolean takesIds = endpoint.variables.isEmpty()
                        && field.getValue().isArray()
                        && field.getValue().element().isKey()
                        && names.contains(NameWords.stem(field.getKey()));
                ResponseLayout answer = takesIds ? ResponseLayout.of(endpoint) : null;
                if (answer != null && answer.isList() && sketch.isShownBy(answer.row())) {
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
                            answer,
                            endpoint + " takes " + field.getKey() + " in its body",
                            reads ? endpoint.lacks(Set.of()) : "its name does not say that it only reads",
                            true));
                }
            }
        }
        return calls.stream();
    }

    private static Stream<DraftResource.Call> odata(DraftResource sketch) {
        MergedSchema id = sketch.idShape();
        return collections(sketch)
                .filter(answer -> answer.endpoint().query.stream()
                        .anyMatch(parameter -> parameter.name().equals("$filter")))
                .map(answer -> {
                    Map<String, String> keys = new LinkedHashMap<>();
                    keys.put(
                            "url",
                            YamlQuoting.value(scoped(sketch, answer.endpoint()) + "?$filter="
                                    + Percent.encode(sketch.id) + " in ({keys})"));
                    if (id != null
                            && id.type().equals("string")
                            && !id.text("format").equals("uuid")) {
                        keys.put("quote", YamlQuoting.value("'"));
                    }
                    return new DraftResource.Call(
                            keys, answer, answer.endpoint() + " takes $filter", "only OData 4.01 has 'in'", true);
                });
    }
}
