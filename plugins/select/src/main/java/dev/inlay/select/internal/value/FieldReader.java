package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.select.internal.syntax.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a field from a row, following any {@code ->} and {@code ->>} path into its value. */
public final class FieldReader {
    private final Field field;
    private final JsonName name;
    private final List<JsonName> keys;

    public FieldReader(Field field) {
        this.field = field;
        this.name = JsonName.of(field.name());
        this.keys =
                field.arrows().stream().map(arrow -> JsonName.of(arrow.key())).toList();
    }

    public Field field() {
        return field;
    }

    /** Returns the value, or null if it is missing or JSON null. */
    public @Nullable Json read(Json row) {
        Json value = row.get(name);
        for (int i = 0; value != null && i < keys.size(); i++) {
            Integer index = field.arrows().get(i).index();
            value = index != null && value.isArray() ? element(value.children(), index) : value.get(keys.get(i));
        }
        if (value == null || value.isNull()) {
            return null;
        }
        return field.asText() ? Casts.text(value) : value;
    }

    /** Returns whether the path ends in {@code ->}, so that PostgreSQL would treat the value as JSON. */
    public boolean yieldsJson() {
        return !keys.isEmpty() && !field.asText();
    }

    private static @Nullable Json element(List<Json> elements, int index) {
        int place = index < 0 ? elements.size() + index : index;
        return place >= 0 && place < elements.size() ? elements.get(place) : null;
    }
}
