package dev.inlay.inclusion.internal.payload;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import java.util.function.Function;

/** Says where the written children go in the response, which mirrors where the request had them. */
public sealed interface ChildPlacement permits IncludedLayout, FormLayout {
    /**
     * Returns the root's response body with the children added, less their hidden paths.
     *
     * @param written returns a child's entity as it was written
     */
    JsonContent compose(Json rootResponse, Function<IncludedResource, Json> written);
}
