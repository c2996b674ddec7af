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

/**
 * Collects and writes the content of {@code _embedded}. Each referenced entity appears once, in the order of its first
 * reference.
 */
final class EmbeddedEntities implements JsonContent {
    private record Entity(Resource resource, Json json) {}

    private final Map<Key, Entity> byName;
    private final Set<Row> seen;

    private EmbeddedEntities(int rows) {
        byName = new LinkedHashMap<>(rows);
        seen = new HashSet<>(rows);
    }

    static EmbeddedEntities mentionedIn(List<Row> rows) {
        EmbeddedEntities entities = new EmbeddedEntities(rows.size());
        rows.forEach(entities::collect);
        return entities;
    }

    private void collect(Row row) {
        // Indexes spare each row two iterators.
        List<Mention> mentions = row.distinctMentions();
        for (int i = 0; i < mentions.size(); i++) {
            List<Row> rows = mentions.get(i).rows();
            for (int j = 0; j < rows.size(); j++) {
                if (seen.add(rows.get(j))) {
                    add(mentions.get(i), rows.get(j));
                    collect(rows.get(j));
                }
            }
        }
    }

    /**
     * Adds an entity under its ID. The resource's name is prefixed if the ID matches no pattern or another resource's
     * entity has it.
     */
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
            // This happens when two references use different key fields that hold the same value.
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
