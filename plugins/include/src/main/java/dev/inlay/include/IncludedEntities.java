package dev.inlay.include;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.JsonPath;
import dev.inlay.json.JsonWriter;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import dev.inlay.spi.Row;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects the entities for a response's {@code included}, grouped by type. Each appears once, in the order of its
 * first reference.
 */
final class IncludedEntities {
    private static final JsonName COUNT = JsonName.of("count");
    private static final JsonName DATA = JsonName.of("data");
    private static final JsonName ID = JsonName.of("id");
    private static final JsonName TYPE = JsonName.of("type");

    /** Each entity is keyed by its id, or by its JSON if it has no id. */
    private final Map<String, Map<Object, Json>> types = new LinkedHashMap<>();

    /** Adds rows, and returns the {@code {count, data}} object that refers to them. */
    JsonContent mention(Resource resource, List<Row> rows) {
        for (Row row : rows) {
            Object identity = requireNonNullElse(Key.of(row.json(), resource.id()), row.json());
            types.computeIfAbsent(resource.type(), type -> new LinkedHashMap<>())
                    .putIfAbsent(identity, row.json());
        }
        return out -> {
            out.beginObject().name(COUNT).value(rows.size()).name(DATA).beginArray();
            for (Row row : rows) {
                writeId(resource.id(), row.json(), out.beginObject().name(ID));
                out.name(TYPE).value(resource.type()).endObject();
            }
            out.endArray().endObject();
        };
    }

    private static void writeId(List<JsonPath> id, Json entity, JsonWriter out) {
        if (id.size() <= 1) {
            out.value(id.isEmpty() ? null : id.get(0).get(entity));
            return;
        }
        out.beginArray();
        id.forEach(part -> out.value(part.get(entity)));
        out.endArray();
    }

    int size() {
        return types.values().stream().mapToInt(Map::size).sum();
    }

    /** Returns the array for each type. Entities that the service included itself come first. */
    Map<JsonName, JsonContent> byType(@Nullable Json own) {
        Map<JsonName, JsonContent> arrays = new LinkedHashMap<>();
        types.forEach((type, entities) -> {
            Json before = own == null ? null : own.get(type);
            Collection<Json> all = before == null
                    ? entities.values()
                    : Stream.concat(JsonPath.ROOT.all(before).stream(), entities.values().stream())
                            .distinct()
                            .toList();
            arrays.put(JsonName.of(type), out -> {
                out.beginArray();
                all.forEach(out::value);
                out.endArray();
            });
        });
        return arrays;
    }
}
