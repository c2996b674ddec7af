package dev.inlay.include;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Mount;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Describes {@code include} on one operation of the gateway's OpenAPI document. */
record IncludeDescription(Mount mount, ApiOperation operation) {
    void add() {
        Map<String, Relation> relations = mount.access().named();
        if (relations.isEmpty()) {
            return;
        }
        ApiSchemas schemas = operation.schemas();
        operation.queryParameter(
                mount.parameter(),
                "The relationships whose ids to add under `related`, and whose entities under `included`.",
                ApiSchemas.array(ApiSchemas.oneOfStrings(relations.keySet())));
        Map<String, Json> related = new HashMap<>();
        Map<String, List<Json>> byType = new HashMap<>();
        relations.forEach((name, relation) -> {
            related.put(name, related(relation.target()));
            byType.computeIfAbsent(relation.target().type(), first -> new ArrayList<>())
                    .add(schemas.entity(relation.target()));
        });
        Map<String, Json> included = new HashMap<>();
        byType.forEach((type, entities) -> included.put(type, ApiSchemas.array(ApiSchemas.anyOf(entities))));
        operation.editRows(row -> schemas.withMember(
                row,
                JsonPath.of("related"),
                schemas.named(mount.route().returns() + "Related", ApiSchemas.object(related))));
        operation.bodyMember("included", ApiSchemas.object(included), "data");
        Json error = ApiSchemas.object(
                Map.of("status", ApiSchemas.type("integer"), "userMessage", ApiSchemas.type("string")),
                "status",
                "userMessage");
        operation.error(400, "application/json", schemas.named("IncludeError", error));
    }

    private Json related(Resource target) {
        ApiSchemas schemas = operation.schemas();
        Json part = ApiSchemas.anyOf(target.id().stream()
                .map(path -> schemas.at(schemas.entity(target), path))
                .toList());
        Json id = target.id().size() > 1 ? ApiSchemas.array(part) : part;
        Json entry = ApiSchemas.object(
                Map.of("id", id, "type", ApiSchemas.oneOfStrings(List.of(target.type()))), "id", "type");
        return ApiSchemas.object(
                Map.of("count", ApiSchemas.type("integer"), "data", ApiSchemas.array(entry)), "count", "data");
    }
}
