package dev.inlay.internal.load;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Extensions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a field of a row holds keys. It is in the extensions of a reference that has {@code none} or {@code split}, and
 * of a {@code find} on a field that is split.
 *
 * @param none the values that mean no reference, as null and the empty string do
 * @param split what stands between several keys in one string
 */
public record KeyField(List<Key> none, @Nullable String split) {
    public static final KeyField PLAIN = new KeyField(List.of(), null);

    public static KeyField of(Extensions extensions) {
        return extensions.get(KeyField.class, PLAIN);
    }

    /** Whether a key, or any part of a composite one, means no reference. */
    public boolean isNone(Key key) {
        List<Json> parts = key.values();
        if (parts.size() == 1) {
            return key.length() == 0 || none.contains(key);
        }
        return parts.stream().map(Key::of).anyMatch(part -> part == null || isNone(part));
    }

    /** The keys that these fields of a row hold, in their order. One field may hold several, in arrays or a string. */
    public List<Key> keysIn(Json row, List<JsonPath> fields) {
        Key key = Key.of(row, fields);
        if (key != null || fields.size() != 1) {
            return key == null ? List.of() : keysIn(key);
        }
        List<Key> keys = new ArrayList<>();
        for (Json value : fields.get(0).all(row)) {
            Key each = Key.of(value);
            keys.addAll(each == null ? List.of() : keysIn(each));
        }
        return keys;
    }

    /** The keys that one value stands for. */
    public List<Key> keysIn(Key value) {
        if (split == null || !value.values().get(0).isString()) {
            return isNone(value) ? List.of() : List.of(value);
        }
        String text = value.text();
        List<Key> keys = new ArrayList<>();
        int from = 0;
        while (from < text.length()) {
            int found = text.indexOf(split, from);
            int to = found < 0 ? text.length() : found;
            Key key = Key.of(text.substring(from, to).strip());
            if (!isNone(key)) {
                keys.add(key);
            }
            from = to + split.length();
        }
        return keys;
    }
}
