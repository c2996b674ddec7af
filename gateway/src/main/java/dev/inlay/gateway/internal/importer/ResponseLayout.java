package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where an answer keeps its data.
 *
 * @param row the shape of the entity, or of each row
 * @param envelope the envelope keys that read it, defaults included
 */
record ResponseLayout(Endpoint endpoint, boolean isList, MergedSchema row, Map<String, Guess> envelope) {
    static final Map<String, String> DEFAULTS = Map.of("item", ".", "items", ".", "next", "next");

    private static final String NO_PAGING = " shows no paging";
    private static final Pattern ROWS = Pattern.compile(
            "(embedded)?(data|item|result|value|content|record|row|entry|element|list|hit|object|hydramember|member)|dresult|data(item|result|list)|resultitem");
    private static final Pattern WRAPPER = Pattern.compile("data|result|item|d|payload|response|record|entity");
    private static final Pattern TOTAL = Pattern.compile(
            "(meta|metadata|page|pagination|paging|odata|hydra)*(count|total|total(count|element|item|result|size|record|entry))");
    private static final Pattern NEXT_URL =
            Pattern.compile(".*next(page)?(url|uri|link|href)|(.*link|paging|hydraviewhydra)next(href)?");
    private static final Pattern NEXT = Pattern.compile(".*next(page)?");
    private static final Pattern CURSOR = Pattern.compile(
            ".*(cursor|next(page)?(token|marker|offset)|continuation(token)?|after|lastid)|next(page)?");
    private static final Pattern CURSOR_PARAMETER =
            Pattern.compile("(next|start)?(page)?(cursor|token|marker|after)|continuation(token)?|startingafter");

    /** What an endpoint answers with; null if its document does not say, or it is no object and no list of them. */
    static @Nullable ResponseLayout of(Endpoint endpoint) {
        MergedSchema answer = endpoint.answer;
        if (answer.isArray()) {
            return answer.element().isObject() ? list(endpoint, ".", answer.element()) : null;
        }
        if (!answer.isObject()) {
            return null;
        }
        String noun = NameWords.stem(endpoint.noun());
        boolean identified = answer.fields().keySet().stream().anyMatch(NameWords::isId);
        Map<String, MergedSchema> arrays = new LinkedHashMap<>(answer.paths(2));
        arrays.values().removeIf(field -> !field.isArray() || !field.element().isObject());
        arrays.keySet().removeIf(path -> NameWords.last(path).matches("error|link|warning|included"));
        if (!identified) {
            for (Map.Entry<String, MergedSchema> array : arrays.entrySet()) {
                String stem = NameWords.stem(array.getKey());
                boolean named = ROWS.matcher(stem).matches()
                        || stem.equals(noun)
                        || stem.equals("embedded" + noun)
                        || stem.equals(noun + "item");
                boolean alone = arrays.size() == 1
                        && answer.fields().size() <= 5
                        && (!array.getKey().contains(".") || stem.startsWith("embedded"));
                if (endpoint.endsInKey() ? named && answer.fields().size() == 1 : named || alone) {
                    return list(endpoint, array.getKey(), array.getValue().element());
                }
            }
            for (Map.Entry<String, MergedSchema> field : answer.fields().entrySet()) {
                String stem = NameWords.stem(field.getKey());
                if (field.getValue().isObject()
                        && answer.fields().size() <= 5
                        && (WRAPPER.matcher(stem).matches() || stem.equals(noun))) {
                    return new ResponseLayout(
                            endpoint,
                            false,
                            field.getValue(),
                            Map.of(
                                    "item",
                                    new Guess(YamlQuoting.value(field.getKey()), endpoint + " wraps its entity")));
                }
            }
        }
        return new ResponseLayout(
                endpoint, false, answer, Map.of("item", new Guess(".", endpoint + " answers with the bare entity")));
    }

    private static ResponseLayout list(Endpoint endpoint, String items, MergedSchema row) {
        Map<String, Guess> envelope = new LinkedHashMap<>();
        envelope.put(
                "items",
                new Guess(
                        YamlQuoting.value(items),
                        endpoint + (items.equals(".") ? " answers with a bare array" : " has its rows there")));
        Map<String, MergedSchema> fields = items.equals(".") ? Map.of() : endpoint.answer.paths(3);
        field(fields, TOTAL, "integer")
                .ifPresent(path -> envelope.put(
                        "total", new Guess(YamlQuoting.value(path), endpoint + " has this number beside its rows")));
        envelope.put("next", paging(endpoint, fields));
        return new ResponseLayout(endpoint, true, row, envelope);
    }

    private static Guess paging(Endpoint endpoint, Map<String, MergedSchema> fields) {
        Optional<Parameter> token = parameter(endpoint, CURSOR_PARAMETER);
        Optional<String> url = field(fields, NEXT_URL, "string")
                .or(() -> field(fields, NEXT, "string")
                        .filter(path -> token.isEmpty() || isUrl(requireNonNull(fields.get(path)))));
        if (url.isPresent()) {
            return new Guess(YamlQuoting.value(url.get()), endpoint + " has the next page's URL there");
        }
        Optional<String> cursor = field(fields, CURSOR, "string");
        Optional<Parameter> page = parameter(endpoint, Pattern.compile("page(number|no|num|index)?"));
        Optional<Parameter> takesCursor =
                token.or(() -> page.filter(each -> each.shape().type().equals("string")));
        if (cursor.isPresent() && takesCursor.isPresent()) {
            return new Guess(
                    "{cursor: " + YamlQuoting.value(cursor.get()) + ", param: "
                            + YamlQuoting.value(takesCursor.get().name()) + "}",
                    endpoint + " answers with a cursor, and takes one");
        }
        if (endpoint.response.get("headers").keys().stream().anyMatch("Link"::equalsIgnoreCase)) {
            return new Guess("next", endpoint + " pages by a Link header, which needs no setting");
        }
        if (page.isPresent()) {
            MergedSchema shape = page.get().shape();
            boolean fromZero =
                    (shape.text("default").isEmpty() ? shape.text("minimum") : shape.text("default")).equals("0");
            return new Guess(
                    "{page: " + YamlQuoting.value(page.get().name()) + (fromZero ? ", first: 0}" : "}"),
                    endpoint + " takes a page number");
        }
        return parameter(endpoint, Pattern.compile("(page)?offset|skip|start(at|index)"))
                .filter(offset -> !offset.shape().type().equals("string"))
                .map(offset ->
                        new Guess("{offset: " + YamlQuoting.value(offset.name()) + "}", endpoint + " takes an offset"))
                .orElse(new Guess("next", endpoint + NO_PAGING));
    }

    /** The doubt about a list that takes a cursor which its answer does not seem to give; else empty. */
    String unreadPaging() {
        Guess next = envelope.get("next");
        return next == null || !next.evidence().endsWith(NO_PAGING)
                ? ""
                : parameter(endpoint, CURSOR_PARAMETER)
                        .map(cursor ->
                                "it pages by " + cursor.name() + ", and no field is known to hold that; see 'next'")
                        .orElse("");
    }

    private static boolean isUrl(MergedSchema field) {
        return field.text("format").matches("ur[il].*")
                || field.text("example").matches("(?s)(http|/).*")
                || field.text("description").matches("(?is).*\\b(url|link)\\b.*");
    }

    private static Optional<String> field(Map<String, MergedSchema> fields, Pattern stem, String type) {
        return fields.entrySet().stream()
                .filter(field -> field.getValue().type().equals(type))
                .map(Map.Entry::getKey)
                .filter(path -> stem.matcher(NameWords.stem(path)).matches()
                        && !NameWords.stem(path).matches(".*(prev|before|start).*"))
                .min(Comparator.comparing((String path) -> !NameWords.stem(path).matches(".*(next|total).*")));
    }

    private static Optional<Parameter> parameter(Endpoint endpoint, Pattern stem) {
        return endpoint.query.stream()
                .filter(parameter ->
                        stem.matcher(NameWords.stem(parameter.name())).matches())
                .findFirst();
    }

    /** The envelope keys that differ from those that it would inherit. */
    static Map<String, Guess> over(Map<String, Guess> envelope, Map<String, Guess> inherited) {
        Map<String, Guess> own = new LinkedHashMap<>(envelope);
        own.entrySet()
                .removeIf(entry -> entry.getValue()
                        .yaml()
                        .equals(
                                inherited.containsKey(entry.getKey())
                                        ? inherited.get(entry.getKey()).yaml()
                                        : DEFAULTS.get(entry.getKey())));
        return own;
    }
}
