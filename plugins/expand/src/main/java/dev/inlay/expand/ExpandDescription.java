package dev.inlay.expand;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Plan;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Describes {@code expand} on one operation of the gateway's OpenAPI document. */
record ExpandDescription(Mount mount, ApiOperation operation) {
    void add() {
        ApiSchemas schemas = operation.schemas();
        operation.queryParameter(
                mount.parameter(),
                "The references to replace with their entities, and the relationships to add. A dot goes on from the entity.",
                schemas.fieldNames(Plan.Naming.RELATIONSHIPS));
        operation.editRows(row -> expanded(row, mount.access(), schemas.depth()));
        Json text = ApiSchemas.type("string");
        Json error = ApiSchemas.object(Map.of("type", text, "param", text, "message", text), "type", "message");
        operation.error(
                400,
                "application/json",
                schemas.named("ExpandError", ApiSchemas.object(Map.of("error", error), "error")));
    }

    /** A row's schema with all that so many levels of expansion may add to it. */
    private Json expanded(Json row, Access from, int levels) {
        ApiSchemas schemas = operation.schemas();
        // One field may refer to several resources, by 'when' or by their patterns.
        Map<String, List<Json>> inPlace = new LinkedHashMap<>();
        Set<String> split = new HashSet<>();
        Json schema = row;
        for (ApiSchemas.Embeddable each :
                levels == 0 ? List.<ApiSchemas.Embeddable>of() : schemas.embeddable(from, Plan.Naming.RELATIONSHIPS)) {
            if (levels < schemas.depth() && each.isHiddenBy(requireNonNull(from.resource()))) {
                continue;
            }
            if (each.split()) {
                split.add(each.name());
            }
            Json entity = expanded(schemas.entity(requireNonNull(each.target().resource())), each.target(), levels - 1);
            if (each.inPlace()) {
                inPlace.computeIfAbsent(each.name(), first -> new ArrayList<>()).add(entity);
            } else {
                schema = schemas.withMember(
                        schema,
                        JsonPath.of(each.name()),
                        each.many()
                                ? ApiSchemas.array(entity)
                                : ApiSchemas.anyOf(List.of(entity, ApiSchemas.type("null"))));
            }
        }
        for (Map.Entry<String, List<Json>> field : inPlace.entrySet()) {
            JsonPath path = JsonPath.of(field.getKey());
            Json entity = ApiSchemas.anyOf(field.getValue());
            schema = split.contains(field.getKey())
                    ? schemas.withMember(schema, path, splitKeys(entity))
                    : schemas.withKeysOr(schema, path, entity);
        }
        return schema.equals(row) ? row : schemas.named(from.resource() + "Expanded", schema);
    }

    /** A string of keys stays as it is, or becomes an array in which an absent entity is still its key. */
    private static Json splitKeys(Json entity) {
        Json text = ApiSchemas.type("string");
        return ApiSchemas.anyOf(
                List.of(text, ApiSchemas.type("null"), ApiSchemas.array(ApiSchemas.anyOf(List.of(text, entity)))));
    }
}
