package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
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
 * @param envelope the envelope settings that read the response, including defaults
 */
record ResponseLayout(Endpoint endpoint, boolean isList, MergedSchema row, Map<String, Guess> envelope) {
    private static final String ARRAY_OF_ONE = " answers with an array of one";
    private static final Pattern ROWS = Pattern.compile(
            "(embedded)?(data|item|result|value|content|record|row|entry|element|list|hit|object|hydramember|member)|dresult|data(item|result|list)|resultitem");
    private static final Pattern WRAPPER = Pattern.compile("data|result|item|d|payload|response|record|entity");
    /** Fields that stand beside an entity in its wrapper. */
    private static final Pattern BESIDE = Pattern.compile("error|link|warning|included|meta|metadata|pagination");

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
                        body.hasOpenLinks() && array.getKey().startsWith("_embedded.") ? "_embedded.*" : array.getKey(),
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
        if (!endpoint.endsInKey() || PagingDetector.isPaged(endpoint)) {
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
        PagingDetector.total(endpoint, fields).ifPresent(total -> envelope.put("total", total));
        envelope.put("next", PagingDetector.next(endpoint, fields, row));
        return new ResponseLayout(endpoint, true, row, envelope);
    }

    /** Returns why the list may have pages that the draft would not follow, or else an empty string. */
    String pagingDoubt() {
        Guess next = envelope.get("next");
        return next == null ? "" : PagingDetector.doubt(endpoint, next);
    }
}
