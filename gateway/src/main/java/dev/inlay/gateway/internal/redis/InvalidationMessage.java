package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Key;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cache invalidation that one replica publishes to the others. Each acknowledges it by sending its number back. */
record InvalidationMessage(
        String from,
        long number,
        List<String> resources,
        @Nullable Key id) {
    /** Parses a message, and throws if the text is not one. */
    static InvalidationMessage decode(String text) {
        JsonObject json = new JsonObject(text);
        String id = json.getString("id");
        return new InvalidationMessage(
                requireNonNull(json.getString("from")),
                json.getLong("number"),
                json.getJsonArray("resources").stream().map(String.class::cast).toList(),
                id == null ? null : Key.of(id));
    }

    String encode() {
        return new JsonObject()
                .put("from", from)
                .put("number", number)
                .put("resources", new JsonArray(resources))
                .put("id", id == null ? null : id.text())
                .encode();
    }
}
