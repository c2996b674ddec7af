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
 * Where a service wants attributes, and where its answers have them.
 *
 * @param item where an answer has its entity
 */
public record WriteFormat(JsonPath writeAt, JsonPath item) {
    private static final String CHECKSUM = "checksum";
    private static final JsonPath DATA_ATTRIBUTES = JsonPath.of("data.attributes");

    public static WriteFormat of(Service service, Envelope envelope) {
        return new WriteFormat(service.writing().writeAt(), envelope.item());
    }

    /** The shape of a resource at its {@code get} URL. */
    public static WriteFormat at(Resource resource) {
        Lookup get = resource.get();
        return of(resource.service(), get == null ? resource.envelope() : get.envelope());
    }

    /** The body for a write, from a {@code data} as callers write it. */
    public Json body(Json data) {
        return writeAt.equals(DATA_ATTRIBUTES)
                ? Attributes.nest(List.of("data"), data)
                : Attributes.nest(writeAt.parts(), requireNonNull(data.get("attributes")));
    }

    /** The body for a patch of the gateway's own, with what names the entity and its version beside the attributes. */
    public Json patch(Json attributes, Json entity) {
        Map<String, Json> data = new LinkedHashMap<>();
        Map<String, Json> beside = inEntity().isEmpty() ? Map.of() : Attributes.of(entity);
        // JSON:API refuses a patch without these two.
        if (beside.containsKey("type") && beside.containsKey("id")) {
            data.put("type", beside.get("type"));
            data.put("id", beside.get("id"));
        }
        data.put("attributes", attributes);
        if (beside.containsKey(CHECKSUM)) {
            data.put(CHECKSUM, beside.get(CHECKSUM));
        }
        return body(Attributes.object(data));
    }

    /** The entity in an answer's body. */
    public @Nullable Json entity(@Nullable Json body) {
        Json entity = body == null ? null : new Envelope(item, JsonPath.ROOT, null, Envelope.BARE.next()).entity(body);
        return entity != null && entity.isObject() ? entity : null;
    }

    /** The answer's body that would hold an entity. */
    public Json around(Json entity) {
        return Attributes.nest(item.parts(), entity);
    }

    /** The path of the attributes in an entity: {@code write-at} less its leading {@code item}, else the root. */
    public List<String> inEntity() {
        List<String> path = writeAt.parts();
        int lead = item.parts().size();
        return lead > 0 && path.size() >= lead && path.subList(0, lead).equals(item.parts())
                ? path.subList(lead, path.size())
                : List.of();
    }

    public Json attributes(Json entity) {
        // With no `item`, a service may still answer in the wrapping that it takes.
        List<String> path = item.parts().isEmpty() && writeAt.get(entity) != null ? writeAt.parts() : inEntity();
        Json found =
                path.isEmpty() ? entity : JsonPath.of(String.join(".", path)).get(entity);
        return found != null && found.isObject() ? found : path.isEmpty() ? Attributes.NONE : entity;
    }

    /** An entity with these attributes set. */
    public Json with(Json entity, Json attributes) {
        Map<String, Json> all = Attributes.of(attributes(entity));
        all.putAll(Attributes.of(attributes));
        return Attributes.with(entity, inEntity(), Attributes.object(all));
    }
}
