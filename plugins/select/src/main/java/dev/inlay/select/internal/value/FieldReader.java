package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.select.internal.syntax.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a field of a row, along its arrows. */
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

    /** The value; null where the row lacks it, or it is null. */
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

    /** Whether it ends in {@code ->}, so that PostgreSQL would hold its value as JSON. */
    public boolean yieldsJson() {
        return !keys.isEmpty() && !field.asText();
    }

    private static @Nullable Json element(List<Json> elements, int index) {
        int place = index < 0 ? elements.size() + index : index;
        return place >= 0 && place < elements.size() ? elements.get(place) : null;
    }
}
