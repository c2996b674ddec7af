package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.Invalidation;
import dev.inlay.json.Key;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A cache invalidation that one replica publishes to the others. Each acknowledges it by sending its number back. */
record InvalidationMessage(String from, long number, Invalidation invalidation) {
    /** Parses a message, and throws if the text is not one. */
    static InvalidationMessage decode(String text) {
        return of(new JsonObject(text));
    }

    /**
     * Parses a message in format 1. Its id is ignored, because that format spells ids otherwise, so whole resources are
     * invalidated.
     *
     * @return null if it is only the copy of a message in the present format
     */
    static @Nullable InvalidationMessage decodeLegacy(String text) {
        JsonObject json = new JsonObject(text);
        return json.containsKey("copy") ? null : of(json);
    }

    private static InvalidationMessage of(JsonObject json) {
        JsonObject listed = json.getJsonObject("entities", new JsonObject());
        Map<String, List<Key>> entities = new HashMap<>();
        for (String resource : listed.fieldNames()) {
            entities.put(
                    resource,
                    strings(listed.getJsonArray(resource)).stream().map(Key::of).toList());
        }
        return new InvalidationMessage(
                requireNonNull(json.getString("from")),
                json.getLong("number"),
                new Invalidation(Set.copyOf(strings(json.getJsonArray("resources"))), entities));
    }

    private static List<String> strings(JsonArray array) {
        return array.stream().map(String.class::cast).toList();
    }

    String encode() {
        JsonObject entities = new JsonObject();
        invalidation
                .entities()
                .forEach((resource, ids) -> entities.put(
                        resource, new JsonArray(ids.stream().map(Key::text).toList())));
        return withoutEntities().put("entities", entities).encode();
    }

    /** The copy for replicas that know only format 1, which makes them invalidate whole resources. */
    String encodeLegacy() {
        return withoutEntities().put("copy", true).encode();
    }

    private JsonObject withoutEntities() {
        return new JsonObject()
                .put("from", from)
                .put("number", number)
                .put("resources", new JsonArray(List.copyOf(invalidation.resources())));
    }
}
