package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Describes where attributes go in a service's request bodies, and where they are found in its responses.
 *
 * @param item the path of the entity in a response
 */
public record WriteFormat(JsonPath writeAt, JsonPath item) {
    private static final String CHECKSUM = "checksum";
    private static final JsonPath DATA_ATTRIBUTES = JsonPath.of("data.attributes");

    public static WriteFormat of(Service service, Envelope envelope) {
        return new WriteFormat(service.writing().writeAt(), envelope.item());
    }

    /** Returns the format of a resource at its {@code get} URL. */
    public static WriteFormat at(Resource resource) {
        Lookup get = resource.get();
        return of(resource.service(), get == null ? resource.envelope() : get.envelope());
    }

    /** Builds the upstream request body from a caller's {@code data} object. */
    EntityBody body(Json data) {
        return new EntityBody(
                writeAt.equals(DATA_ATTRIBUTES)
                        ? JsonObjects.nest(List.of("data"), data)
                        : JsonObjects.nest(writeAt.parts(), requireNonNull(data.get("attributes"))),
                writeAt);
    }

    /**
     * Builds the body of a patch that the gateway makes itself, with the entity's type, id and checksum if it has
     * them.
     */
    public Json patch(Json attributes, Json entity) {
        Map<String, Json> data = new LinkedHashMap<>();
        Map<String, Json> beside = inEntity().isEmpty() ? Map.of() : JsonObjects.of(entity);
        // JSON:API refuses a patch without these two.
        if (beside.containsKey("type") && beside.containsKey("id")) {
            data.put("type", beside.get("type"));
            data.put("id", beside.get("id"));
        }
        data.put("attributes", attributes);
        if (beside.containsKey(CHECKSUM)) {
            data.put(CHECKSUM, beside.get(CHECKSUM));
        }
        return body(JsonObjects.object(data)).json();
    }

    /** Returns the entity in a response body, or null if there is none. */
    public @Nullable Json entity(@Nullable Json body) {
        Json entity = body == null ? null : new Envelope(item, JsonPath.ROOT, null, Envelope.BARE.next()).entity(body);
        return entity != null && entity.isObject() ? entity : null;
    }

    /** Returns the part of a request body that has the shape of an entity, and so holds its id. */
    @Nullable
    Json entityInRequest(Json body) {
        return entityPathInRequest().get(body);
    }

    /** Returns the path of that part. */
    public JsonPath entityPathInRequest() {
        return wrapsAlike() ? item : writeAt;
    }

    /** Converts a path in a request body to one in an entity, by leaving out a wrapper that responses have too. */
    public List<String> withinEntity(List<String> path) {
        int length = item.parts().size();
        return wrapsAlike() && path.size() > length && path.subList(0, length).equals(item.parts())
                ? path.subList(length, path.size())
                : path;
    }

    /** Returns whether requests are wrapped in {@code item}, as responses are. */
    private boolean wrapsAlike() {
        int length = item.parts().size();
        return length > 0
                && writeAt.parts().size() >= length
                && writeAt.parts().subList(0, length).equals(item.parts());
    }

    /** Wraps an entity as the service's response body would. */
    public Json around(Json entity) {
        return JsonObjects.nest(item.parts(), entity);
    }

    /**
     * Returns the path of the attributes in an entity. It is {@code write-at} without its leading {@code item}, or
     * else empty.
     */
    public List<String> inEntity() {
        List<String> path = writeAt.parts();
        return wrapsAlike() ? path.subList(item.parts().size(), path.size()) : List.of();
    }

    public Json attributes(Json entity) {
        // Even without `item`, a service may wrap its responses in the same way as its requests.
        List<String> path = item.parts().isEmpty() && writeAt.get(entity) != null ? writeAt.parts() : inEntity();
        Json found =
                path.isEmpty() ? entity : JsonPath.of(String.join(".", path)).get(entity);
        return found != null && found.isObject() ? found : path.isEmpty() ? JsonObjects.NONE : entity;
    }

    /** Returns the entity with these attributes set. */
    public Json with(Json entity, Json attributes) {
        Map<String, Json> all = JsonObjects.of(attributes(entity));
        all.putAll(JsonObjects.of(attributes));
        return JsonObjects.with(entity, inEntity(), JsonObjects.object(all));
    }
}
