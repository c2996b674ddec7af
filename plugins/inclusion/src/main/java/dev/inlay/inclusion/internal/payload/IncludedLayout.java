package dev.inlay.inclusion.internal.payload;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.Splice;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Lists the written children by type, under the response's {@code included}.
 *
 * @param types the types under the request's {@code included}, including empty ones
 */
record IncludedLayout(List<String> types, List<IncludedResource> children) implements ChildPlacement {
    private static final JsonName INCLUDED = JsonName.of("included");

    @Override
    public JsonContent compose(Json rootResponse, Function<IncludedResource, Json> written) {
        Json root = rootResponse.isObject() ? rootResponse : JsonObjects.nest(List.of("data"), rootResponse);
        Map<String, JsonContent> sections = new LinkedHashMap<>(JsonObjects.of(root.get(INCLUDED)));
        for (String type : types) {
            sections.put(
                    type,
                    JsonObjects.array(children.stream()
                            .filter(child -> child.resource().type().equals(type))
                            .map(child -> child.resource().visible(written.apply(child)))
                            .toList()));
        }
        return new Splice(root).put(root, INCLUDED, JsonObjects.object(sections));
    }
}
