package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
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
    private static final String ARRAY_OF_ONE = " answers with an array of one";
    private static final String NO_PAGING = " shows no paging";
    private static final Pattern ROWS = Pattern.compile(
            "(embedded)?(data|item|result|value|content|record|row|entry|element|list|hit|object|hydramember|member)|dresult|data(item|result|list)|resultitem");
    private static final Pattern WRAPPER = Pattern.compile("data|result|item|d|payload|response|record|entity");
    private static final Pattern TOTAL = Pattern.compile(
            "(meta|metadata|page|pagination|paging|odata|hydra)*(count|total|total(count|element|item|result|size|record|entry))");
    private static final Pattern COUNTS_PAGES = Pattern.compile("(?i).*page(s?[._-]?count|s[._-]?total|[_-]?total)");
    private static final Pattern DESCRIBES_PAGE = Pattern.compile(
            "(?is).*\\b((number|count|amount) of (\\w+ )?pages|total pages|(in|on) (this|the current) (page|response)).*");
    private static final Pattern MORE = Pattern.compile("(meta|pagination|paging|pageinfo)?ha(more|next|nextpage)");
    private static final Pattern AFTER_ROW = Pattern.compile("start(ing)?after(id)?|afterid");
    /** Fields that stand beside an entity in its wrapper. */
    private static final Pattern BESIDE = Pattern.compile("error|link|warning|included|meta|metadata|pagination");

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
            return body.element().isObject() ? rows(endpoint, ".", body.element()) : null;
        }
        if (!body.isObject()) {
            return null;
        }
        Optional<ResponseLayout> wrapped = PathKey.ownId(body, endpoint.noun()).isEmpty()
                ? wrappedRows(endpoint, body).or(() -> wrappedEntity(endpoint, body))
                : Optional.empty();
        return wrapped.orElseGet(() -> entity(endpoint, ".", body, " answers with the bare entity"));
    }

    private static Optional<ResponseLayout> wrappedRows(Endpoint endpoint, MergedSchema body) {
        String noun = NameWords.stem(endpoint.noun());
        Map<String, MergedSchema> arrays = new LinkedHashMap<>(body.paths(2));
        arrays.values().removeIf(field -> !field.isArray() || !field.element().isObject());
        arrays.keySet().removeIf(path -> BESIDE.matcher(NameWords.last(path)).matches());
        for (Map.Entry<String, MergedSchema> array : arrays.entrySet()) {
            String stem = NameWords.stem(array.getKey());
            MergedSchema row = array.getValue().element();
            boolean named = ROWS.matcher(stem).matches()
                    || stem.equals(noun)
                    || stem.equals("embedded" + noun)
                    || stem.equals(noun + "item");
            boolean alone = arrays.size() == 1
                    && body.fields().size() <= 5
                    && (!array.getKey().contains(".") || stem.startsWith("embedded"));
            if (endpoint.endsInKey() ? named && (body.fields().size() == 1 || isOne(endpoint, row)) : named || alone) {
                // Spring puts each subclass in an array of its own, which the document does not show.
                return Optional.of(rows(
                        endpoint,
                        hasOpenLinks(body) && array.getKey().startsWith("_embedded.") ? "_embedded.*" : array.getKey(),
                        row));
            }
        }
        return Optional.empty();
    }

    private static Optional<ResponseLayout> wrappedEntity(Endpoint endpoint, MergedSchema body) {
        String noun = NameWords.stem(endpoint.noun());
        Map<String, MergedSchema> content = new LinkedHashMap<>(body.fields());
        content.keySet().removeIf(name -> BESIDE.matcher(NameWords.stem(name)).matches());
        for (Map.Entry<String, MergedSchema> field : content.entrySet()) {
            String stem = NameWords.stem(field.getKey());
            MergedSchema entity = field.getValue();
            boolean named = WRAPPER.matcher(stem).matches() || stem.equals(noun);
            boolean identified = !PathKey.ownId(entity, endpoint.noun()).isEmpty();
            if (entity.isObject()
                    && (named ? body.fields().size() <= 5 || identified : content.size() == 1 && identified)) {
                return Optional.of(entity(endpoint, field.getKey(), entity, " wraps its entity"));
            }
        }
        return Optional.empty();
    }

    private static ResponseLayout entity(Endpoint endpoint, String item, MergedSchema row, String evidence) {
        return new ResponseLayout(
                endpoint, false, row, Map.of("item", new Guess(YamlQuoting.value(item), endpoint + evidence)));
    }

    private static ResponseLayout rows(Endpoint endpoint, String items, MergedSchema row) {
        return isOne(endpoint, row) ? entity(endpoint, items, row, ARRAY_OF_ONE) : list(endpoint, items, row);
    }

    /** Whether an array holds just the entity that the path names, and not the rows that belong to that entity. */
    private static boolean isOne(Endpoint endpoint, MergedSchema row) {
        if (!endpoint.endsInKey()
                || parameter(endpoint, Pattern.compile("page|offset|cursor|limit|perpage"))
                        .isPresent()) {
            return false;
        }
        PathKey key = PathKey.of(endpoint, row);
        String schema = DraftResource.schemaStem(row);
        String noun = NameWords.stem(endpoint.noun());
        return key != null
                && key.doubt().isEmpty()
                && List.of("", key.field()).contains(PathKey.ownId(row, endpoint.noun()))
                && (schema.endsWith(noun) || noun.endsWith(schema))
                && (!schema.isEmpty() || key.field().equals(PathKey.ownId(row, endpoint.noun())));
    }

    /** Whether it is HAL whose {@code _links} the document does not list, as springdoc writes it. */
    private static boolean hasOpenLinks(MergedSchema body) {
        MergedSchema links = body.fields().get("_links");
        return links != null && !links.isArray() && links.fields().isEmpty();
    }

    /** Whether it is a HAL page, which has no {@code _embedded} when it is empty. */
    boolean isHalPage() {
        Guess items = envelope.get("items");
        return items != null && items.yaml().matches("\"?_embedded\\..*");
    }

    /** Whether it is one entity that stands in an array, at {@code item}. */
    boolean isArrayOfOne() {
        Guess item = envelope.get("item");
        return item != null && item.evidence().endsWith(ARRAY_OF_ONE);
    }

    private static ResponseLayout list(Endpoint endpoint, String items, MergedSchema row) {
        Map<String, Guess> envelope = new LinkedHashMap<>();
        envelope.put(
                "items",
                new Guess(
                        YamlQuoting.value(items),
                        endpoint + (items.equals(".") ? " answers with a bare array" : " has its rows there")));
        Map<String, MergedSchema> fields = items.equals(".") ? Map.of() : endpoint.responseSchema.paths(3);
        Map<String, MergedSchema> counts = new LinkedHashMap<>(fields);
        counts.entrySet()
                .removeIf(field -> COUNTS_PAGES.matcher(field.getKey()).matches()
                        || DESCRIBES_PAGE
                                .matcher(field.getValue().text("description"))
                                .matches());
        field(counts, TOTAL, "integer")
                .ifPresent(path -> envelope.put(
                        "total", new Guess(YamlQuoting.value(path), endpoint + " has this number beside its rows")));
        envelope.put("next", paging(endpoint, fields, row));
        return new ResponseLayout(endpoint, true, row, envelope);
    }

    private static Guess paging(Endpoint endpoint, Map<String, MergedSchema> fields, MergedSchema row) {
        if (fields.containsKey("_embedded") && hasOpenLinks(endpoint.responseSchema)) {
            return new Guess("_links.next.href", endpoint + " answers with a HAL page");
        }
        String more = field(fields, MORE, "boolean")
                .map(path -> ", while: " + YamlQuoting.value(path))
                .orElse("");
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
                            + YamlQuoting.value(takesCursor.get().name()) + more + "}",
                    endpoint + " answers with a cursor, and takes one");
        }
        if (endpoint.response.get("headers").keys().stream().anyMatch("Link"::equalsIgnoreCase)) {
            return new Guess("next", endpoint + " pages by a Link header, which needs no setting");
        }
        Optional<Parameter> after = parameter(endpoint, AFTER_ROW)
                .or(() -> parameter(endpoint, Pattern.compile("after"))
                        .filter(each -> each.description().matches("(?s).*\\b(object|row|item|record) ID\\b.*")));
        String id = PathKey.ownId(row, endpoint.noun());
        if (after.isPresent() && !id.isEmpty()) {
            return new Guess(
                    "{after: " + YamlQuoting.value(id) + ", param: "
                            + YamlQuoting.value(after.get().name()) + more + "}",
                    endpoint + " takes the ID of the last row");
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
