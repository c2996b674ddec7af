package dev.inlay.gateway.internal.discovery;

import dev.inlay.internal.load.KeyField;
import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Extensions;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Searches a response body for rows and IDs, to find the settings that would read it. */
public final class ResponseHints {
    private static final int MAX_DEPTH = 3;
    private static final Pattern PLACEHOLDER = Pattern.compile("(?i)[0-]+|-\\d+|false|null|nil|none|n/a|undefined");

    private ResponseHints() {}

    /** The members of an object and of the objects in it, by dotted path, the shallowest first. */
    public static Map<String, Json> members(Json value) {
        Map<String, Json> members = new LinkedHashMap<>();
        Map<String, Json> level = Map.of("", value);
        for (int depth = 0; depth < MAX_DEPTH; depth++) {
            Map<String, Json> next = new LinkedHashMap<>();
            level.forEach((path, holder) -> {
                if (holder.isObject()) {
                    holder.children()
                            .forEach(member ->
                                    next.put(path.isEmpty() ? member.name() : path + "." + member.name(), member));
                }
            });
            members.putAll(next);
            level = next;
        }
        return members;
    }

    /** Returns the path of an array of objects, preferring one whose rows have these fields. */
    public static Optional<String> list(Json body, List<JsonPath> fields) {
        return members(body).entrySet().stream()
                .filter(member -> member.getValue().isArray()
                        && member.getValue().children().stream().anyMatch(Json::isObject))
                .min(Comparator.comparing(
                        member -> member.getValue().children().stream().noneMatch(row -> has(row, fields))))
                .map(Map.Entry::getKey);
    }

    /** The path of an object that passes a test; {@code .} for the body itself. */
    public static Optional<String> object(Json body, Predicate<Json> test) {
        return Stream.concat(Stream.of(Map.entry(".", body)), members(body).entrySet().stream())
                .filter(member -> member.getValue().isObject() && test.test(member.getValue()))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    /** The path of a field that holds a key. */
    public static Optional<String> holder(Json row, Key key) {
        return members(row).entrySet().stream()
                .filter(member -> key.equals(Key.of(member.getValue())))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    /** A field that is named like an ID, and differs from row to row. */
    public static Optional<String> id(List<Json> rows) {
        return members(rows.get(0)).keySet().stream()
                .filter(name -> name.matches("(?i).*(id|key|slug|code|number|pk)"))
                .filter(name -> rows.stream()
                                .map(row -> Key.of(JsonPath.of(name).get(row)))
                                .filter(Objects::nonNull)
                                .distinct()
                                .count()
                        == rows.stream().distinct().count())
                .findFirst();
    }

    /** Whether a row has all these fields, null or not. */
    public static boolean has(Json row, List<JsonPath> fields) {
        return fields.stream()
                .allMatch(field -> field.get(row) != null || !field.all(row).isEmpty());
    }

    /** The keys that these fields hold, as the gateway reads them. */
    public static List<Key> keys(Collection<Json> rows, List<JsonPath> fields) {
        return keys(rows, fields, Extensions.NONE);
    }

    /** The same, with the {@code none} and {@code split} of a reference or a lookup. */
    public static List<Key> keys(Collection<Json> rows, List<JsonPath> fields, Extensions settings) {
        return rows.stream()
                .flatMap(row -> KeyField.of(settings).keysIn(row, fields).stream())
                .distinct()
                .toList();
    }

    /** Whether a key is one that services use to mean no entity, such as 0 or -1. */
    public static boolean isPlaceholder(Key key) {
        return key.values().size() == 1 && PLACEHOLDER.matcher(key.text()).matches();
    }

    /** The value of {@code error} that matches the usual signs of a failure in this body, if it has one. */
    public static Optional<String> error(Json body) {
        return members(body).entrySet().stream()
                .flatMap(member -> errorSetting(member, body).stream())
                .findFirst();
    }

    private static Optional<String> errorSetting(Map.Entry<String, Json> member, Json body) {
        String path = member.getKey();
        String value = member.getValue().text();
        if ((path.matches("(?i)(.*\\.)?(ok|success)") && value.equals("false"))
                || (path.matches("(?i)(.*\\.)?(status|result|stat)") && value.matches("(?i)error|fail(ed|ure)?"))) {
            return Optional.of("{" + path + ": " + value + "}");
        }
        return path.matches("(?i)(.*\\.)?(errors?|fault|err(or)?[_-]?(code|message|msg))")
                        && new ErrorRule.NonEmpty(JsonPath.of(path)).matches(body)
                ? Optional.of(path)
                : Optional.empty();
    }

    /** Makes up a key of the same form, so that the service has no reason to refuse it. */
    public static Key madeUp(Key key) {
        String text = key.text();
        String other = text.substring(0, text.length() - 1) + (text.endsWith("7") ? "8" : "7");
        return key.values().get(0).isNumber() ? Objects.requireNonNull(Key.of(Json.parse(other))) : Key.of(other);
    }
}
