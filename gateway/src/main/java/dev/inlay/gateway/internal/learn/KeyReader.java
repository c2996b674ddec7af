package dev.inlay.gateway.internal.learn;

import dev.inlay.internal.load.KeyField;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys that a field of a row holds, as the gateway would.
 *
 * @param split what stands between several keys in one string
 * @param url a pattern whose group {@code key} picks the key out of a URL
 */
record KeyReader(
        String path, @Nullable String split, @Nullable Pattern url) {
    KeyReader(String path) {
        this(path, null, null);
    }

    List<String> in(Json row) {
        return new KeyField(List.of(), split)
                .keysIn(row, List.of(JsonPath.of(path))).stream()
                        .map(this::text)
                        .toList();
    }

    /** The distinct keys of all these rows. */
    List<String> in(List<Json> rows) {
        return rows.stream().flatMap(row -> in(row).stream()).distinct().toList();
    }

    /** Whether a row has one of these keys, in any letter case. */
    boolean matches(Json row, Collection<String> keys) {
        return in(row).stream().anyMatch(own -> keys.stream().anyMatch(own::equalsIgnoreCase));
    }

    private String text(Key key) {
        Matcher matcher = url == null ? null : url.matcher(key.text());
        return matcher != null && matcher.matches() ? matcher.group("key") : key.text();
    }
}
