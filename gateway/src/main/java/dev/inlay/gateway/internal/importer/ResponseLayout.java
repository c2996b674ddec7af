package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Describes where an endpoint's response keeps its entity or rows, and how it is paginated.
 *
 * @param row the schema of the entity, or of each row
 *
 * @param envelope the envelope settings that read the response, including defaults
 */
record ResponseLayout(Endpoint endpoint, boolean isList, MergedSchema row, Map<String, Guess> envelope) {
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

    /** Infers an endpoint's layout. Returns null unless the document describes an object or a list of objects. */
    static @Nullable ResponseLayout of(Endpoint endpoint) {
        MergedSchema body = endpoint.responseSchema;
        if (body.isArray()) {
            return body.element().isObject() ? list(endpoint, ".", body.element()) : null;
        }
        if (!body.isObject()) {
            return null;
        }
        String noun = NameWords.stem(endpoint.noun());
        boolean identified = body.fields().keySet().stream().anyMatch(NameWords::isId);
        Map<String, MergedSchema> arrays = new LinkedHashMap<>(body.paths(2));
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
                        && body.fields().size() <= 5
                        && (!array.getKey().contains(".") || stem.startsWith("embedded"));
                if (endpoint.endsInKey() ? named && body.fields().size() == 1 : named || alone) {
                    return list(endpoint, array.getKey(), array.getValue().element());
                }
            }
            for (Map.Entry<String, MergedSchema> field : body.fields().entrySet()) {
                String stem = NameWords.stem(field.getKey());
                if (field.getValue().isObject()
                        && body.fields().size() <= 5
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
                endpoint, false, body, Map.of("item", new Guess(".", endpoint + " answers with the bare entity")));
    }

    private static ResponseLayout list(Endpoint endpoint, String items, MergedSchema row) {
        Map<String, Guess> envelope = new LinkedHashMap<>();
        envelope.put(
                "items",
                new Guess(
                        YamlQuoting.value(items),
                        endpoint + (items.equals(".") ? " answers with a bare array" : " has its rows there")));
        Map<String, MergedSchema> fields = items.equals(".") ? Map.of() : endpoint.responseSchema.paths(3);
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
                token.or(() -> page.filter(each -> each.schema().type().equals("string")));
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
            MergedSchema schema = page.get().schema();
            boolean fromZero =
                    (schema.text("default").isEmpty() ? schema.text("minimum") : schema.text("default")).equals("0");
            return new Guess(
                    "{page: " + YamlQuoting.value(page.get().name()) + (fromZero ? ", first: 0}" : "}"),
                    endpoint + " takes a page number");
        }
        return parameter(endpoint, Pattern.compile("(page)?offset|skip|start(at|index)"))
                .filter(offset -> !offset.schema().type().equals("string"))
                .map(offset ->
                        new Guess("{offset: " + YamlQuoting.value(offset.name()) + "}", endpoint + " takes an offset"))
                .orElse(new Guess("next", endpoint + NO_PAGING));
    }

    /** Returns a doubt if the list takes a cursor that its response does not seem to give, or else an empty string. */
    String pagingDoubt() {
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
}
