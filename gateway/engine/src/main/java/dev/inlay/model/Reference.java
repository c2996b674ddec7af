package dev.inlay.model;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A foreign key between two resources, or between views of them.
 *
 * @param from the fields of the side that holds the key
 * @param key the fields of the side that it points at, in the same order
 * @param many whether {@code from} holds an array of keys
 * @param unique whether at most one row holds each key
 * @param when the values that a row must have for its key to count
 */
public record Reference(
        String name,
        List<JsonPath> from,
        List<JsonPath> key,
        boolean many,
        boolean unique,
        Map<JsonPath, Key> when,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Reference(
            String name,
            List<JsonPath> from,
            List<JsonPath> key,
            boolean many,
            boolean unique,
            Map<JsonPath, Key> when) {
        this(name, from, key, many, unique, when, Extensions.NONE);
    }

    /** The extension that holds the key {@code split}. */
    public record Split(String separator) {}

    /** What stands between the keys where {@code from} holds one string of them; null where it does not. */
    public @Nullable String split() {
        Split split = extensions.get(Split.class);
        return split == null ? null : split.separator();
    }

    /** Whether a row of the side that holds the key meets {@code when}. */
    public boolean appliesTo(Json row) {
        if (when.isEmpty()) {
            return true;
        }
        return when.entrySet().stream()
                .allMatch(wanted ->
                        wanted.getValue().equals(Key.of(wanted.getKey().get(row))));
    }
}
