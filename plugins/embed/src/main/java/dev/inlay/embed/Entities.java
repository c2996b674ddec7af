package dev.inlay.embed;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.JsonPath;
import dev.inlay.json.JsonWriter;
import dev.inlay.json.Key;
import dev.inlay.json.Splice;
import dev.inlay.model.Resource;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The content of {@code _embedded}: each entity that some row mentions, once, in order of first mention. */
final class Entities implements JsonContent {
    private record Entity(Resource resource, Json json) {}

    private final Map<Key, Entity> byName;
    private final Set<Row> seen;

    private Entities(int rows) {
        byName = new LinkedHashMap<>(rows);
        seen = new HashSet<>(rows);
    }

    static Entities mentionedIn(List<Row> rows) {
        Entities entities = new Entities(rows.size());
        rows.forEach(entities::collect);
        return entities;
    }

    private void collect(Row row) {
        for (Mention mention : row.mentions()) {
            for (Row found : mention.rows()) {
                if (seen.add(found)) {
                    add(mention, found);
                    collect(found);
                }
            }
        }
    }

    /** An ID that matches no pattern, or that another resource's entity has taken, needs its resource's name too. */
    private void add(Mention mention, Row found) {
        Key key = requireNonNull(mention.key());
        Entity entity = new Entity(mention.resource(), found.json());
        if (mention.patternOwner() != null) {
            Entity holder = byName.putIfAbsent(key, entity);
            if (holder == null || holder.resource == entity.resource) {
                return;
            }
        }
        String name = entity.resource.name() + ":" + key.text();
        Entity holder = byName.putIfAbsent(Key.of(name), entity);
        List<JsonPath> id = entity.resource.id();
        if (holder != null && !Objects.equals(Key.of(holder.json, id), Key.of(entity.json, id))) {
            // Two references with different key fields, and the same value in them.
            throw new Problem(
                    502,
                    "Two different entities would both be '" + name
                            + "' in '_embedded'; embed their fields in separate requests");
        }
    }

    int size() {
        return byName.size();
    }

    @Override
    public void writeTo(JsonWriter out) {
        out.beginObject();
        byName.forEach((name, entity) -> out.name(name).value(entity.json));
        out.endObject();
    }

    /** Adds the entities to an {@code _embedded} that the service sent. */
    Splice mergedInto(Json own, Splice splice) {
        Map<Key, Json> present = new HashMap<>();
        own.children().forEach(member -> present.put(Key.of(member.name()), member));
        byName.forEach((name, entity) -> {
            Json member = present.get(name);
            if (member == null) {
                splice.append(own, JsonName.of(name.text()), entity.json);
            } else {
                splice.replace(member, entity.json);
            }
        });
        return splice;
    }
}
