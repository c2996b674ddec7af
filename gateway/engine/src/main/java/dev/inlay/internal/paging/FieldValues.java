package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A condition on a JSON object: each of some paths holds its value. Values compare as keys do. */
public record FieldValues(List<Field> fields) {
    /** The condition that every object meets. */
    public static final FieldValues ANY = new FieldValues(List.of());

    /** One path and its value. With no value, the path must hold null. */
    public record Field(JsonPath path, @Nullable Key value) {
        private boolean isIn(Json object) {
            return path.all(object).stream()
                    .anyMatch(held -> value == null ? held.isNull() : value.equals(Key.of(held)));
        }
    }

    boolean isAny() {
        return fields.isEmpty();
    }

    boolean areIn(Json object) {
        return fields.stream().allMatch(field -> field.isIn(object));
    }
}
