package dev.inlay.inclusion.internal.payload;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;

/**
 * The request body with which one entity is created or patched, as its service will get it.
 *
 * @param writeAt where the attributes are in it
 */
public record EntityBody(Json json, JsonPath writeAt) {
    /** Returns the attributes, or an empty object if the body has none. */
    public Json attributes() {
        Json found = json;
        for (String name : writeAt.parts()) {
            found = found.get(name);
            if (found == null || !found.isObject()) {
                return JsonObjects.NONE;
            }
        }
        return found;
    }

    public EntityBody withAttributes(Json attributes) {
        return new EntityBody(JsonObjects.with(json, writeAt.parts(), attributes), writeAt);
    }
}
