package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Percent;
import dev.inlay.model.Resource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which field a row's own URL takes, where rows have several that identify them, such as {@code id} and
 * {@code number}. With the wrong one no call need fail, since one row's id may be another row's number.
 */
record UrlKeyHints(Resource resource, List<Json> rows) {
    private static final int FIELDS_TRIED = 4;
    private static final Set<String> IDENTIFIERS =
            Set.of("number", "num", "no", "nr", "serial", "iid", "index", "key", "slug", "code", "login", "username");
    private static final Pattern LAST_SEGMENT = Pattern.compile("(?is)(?:https?:/)?/[^?#{]*/([^/?#{]+)/?(?:[?#{].*)?");

    /**
     * The proof that a URL takes another field.
     *
     * @param row the row whose URL was called
     * @param wrong the call with the field that the file uses
     */
    record Mismatch(String field, Json row, ProbeResult wrong) {
        String text() {
            return wrong.call + (wrong.isSuccessful() ? " gives another row" : " gives no row")
                    + ", because that URL takes a row's '" + field + "'";
        }
    }

    /** The bare key in an id that is the row's own URL: 7 in {@code http://shop/products/7}. */
    static Optional<Key> lastSegment(Key id) {
        Matcher url = LAST_SEGMENT.matcher(id.text());
        return id.values().size() == 1 && url.matches()
                ? Optional.of(Key.of(Percent.decode(url.group(1))))
                : Optional.empty();
    }

    /** Whether a field identifies the row that has it, as opposed to one that it refers to. */
    boolean identifiesRow(JsonPath field) {
        if (resource.id().equals(List.of(field)) || field.parts().size() != 1) {
            return resource.id().equals(List.of(field));
        }
        List<String> words = NameWords.of(field.toString());
        return !words.isEmpty()
                && (IDENTIFIERS.contains(words.get(words.size() - 1)) || NameWords.isId(words.get(words.size() - 1)))
                && (words.size() == 1
                        || NameWords.stem(words.subList(0, words.size() - 1)).equals(NameWords.stem(resource.name())));
    }

    /** The fields other than this one that identify a row, and have another value in it. */
    List<String> alternatives(Json row, JsonPath used) {
        return scalars(row)
                .filter(member -> !Objects.equals(Key.of(member), key(row, used)))
                .map(Json::name)
                .filter(name -> identifiesRow(JsonPath.of(name)))
                .limit(FIELDS_TRIED)
                .toList();
    }

    /** Calls a row's URL with the field in use, and if that does not give the row, looks for a field that does. */
    Optional<Mismatch> find(JsonPath used, BiFunction<Json, Key, @Nullable ProbeResult> call) {
        List<Json> usable = rows.stream().filter(row -> key(row, used) != null).toList();
        // A row whose identifiers are all equal cannot tell them apart.
        Optional<Json> telling = last(usable.stream()
                        .filter(row -> !alternatives(row, used).isEmpty()))
                .or(() -> last(usable.stream()));
        if (telling.isEmpty()) {
            return Optional.empty();
        }
        Json row = telling.get();
        Key sent = Objects.requireNonNull(key(row, used));
        ProbeResult result = call.apply(row, sent);
        if (result == null) {
            return Optional.empty();
        }
        Stream<String> candidates = result.isAbsent() || result.status == 400 || result.status == 422
                ? alternatives(row, used).stream()
                : entityLike(row, result).stream()
                        .filter(other -> key(other, used) != null
                                && !Objects.requireNonNull(key(other, used))
                                        .foldCase()
                                        .equals(sent.foldCase()))
                        .flatMap(other -> fieldsHolding(other, sent));
        return candidates
                .filter(field -> givesItself(row, used, JsonPath.of(field), call))
                .findFirst()
                .map(field -> new Mismatch(field, row, result));
    }

    /** The fields of a row that hold a key. */
    static Stream<String> fieldsHolding(Json row, Key key) {
        return ResponseHints.members(row).entrySet().stream()
                .filter(member -> key.equals(Key.of(member.getValue())))
                .map(member -> member.getKey())
                .limit(FIELDS_TRIED);
    }

    private static boolean givesItself(
            Json row, JsonPath used, JsonPath field, BiFunction<Json, Key, @Nullable ProbeResult> call) {
        Key key = key(row, field);
        ProbeResult result = key == null ? null : call.apply(row, key);
        return result != null
                && entityLike(row, result)
                        .filter(entity -> Objects.equals(key(entity, used), key(row, used)))
                        .filter(entity -> Objects.equals(key(entity, field), key))
                        .isPresent();
    }

    /** The object in a response that is of the same kind as a row, whatever envelope is around it. */
    private static Optional<Json> entityLike(Json row, ProbeResult result) {
        Json body = result.first.isArray() && result.first.children().size() == 1
                ? result.first.children().get(0)
                : result.first;
        return ResponseHints.object(body, object -> isLike(object, row))
                .map(path -> JsonPath.of(path).get(body));
    }

    /** Whether an object has most of a row's fields. */
    static boolean isLike(Json object, Json row) {
        List<Json> members = row.children();
        return members.stream()
                        .filter(member -> object.get(member.name()) != null)
                        .count()
                > members.size() / 2;
    }

    static @Nullable Key key(Json row, JsonPath field) {
        return Key.of(field.get(row));
    }

    private static Stream<Json> scalars(Json row) {
        return row.children().stream().filter(member -> member.isNumber() || member.isString());
    }

    private static Optional<Json> last(Stream<Json> rows) {
        return rows.reduce((earlier, later) -> later);
    }
}
