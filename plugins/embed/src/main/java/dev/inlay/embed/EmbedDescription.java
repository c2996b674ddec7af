package dev.inlay.embed;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Resource;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Plan;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Describes {@code embed} on one operation of the gateway's OpenAPI document. */
record EmbedDescription(Mount mount, ApiOperation operation) {
    void add() {
        ApiSchemas schemas = operation.schemas();
        operation.queryParameter(
                mount.parameter(),
                "The fields whose entities to add under `_embedded`. A dot goes on from the embedded entity.",
                schemas.fieldNames(Plan.Naming.REFERENCES));
        Set<Resource> reached = new LinkedHashSet<>();
        collect(mount.access(), schemas.depth(), reached);
        if (mount.route().allow() == null || reached.isEmpty()) {
            // Any field may turn out to hold an ID that matches a pattern.
            mount.catalog().resources().values().stream()
                    .filter(resource -> resource.idPattern() != null)
                    .filter(resource ->
                            mount.route().allow() != null || !resource.service().privileged())
                    .forEach(reached::add);
        }
        operation.bodyMember(
                "_embedded",
                ApiSchemas.map(
                        ApiSchemas.anyOf(reached.stream().map(schemas::entity).toList())),
                "results");
        Json text = ApiSchemas.type("string");
        Json detail = ApiSchemas.object(
                Map.of("loc", ApiSchemas.array(text), "msg", text, "type", text), "loc", "msg", "type");
        Json error = ApiSchemas.object(
                Map.of("title", text, "status", ApiSchemas.type("integer"), "detail", ApiSchemas.array(detail)),
                "title",
                "status",
                "detail");
        operation.error(400, "application/problem+json", schemas.named("EmbedError", error));
    }

    private void collect(Access from, int levels, Set<Resource> reached) {
        for (ApiSchemas.Embeddable each : operation.schemas().embeddable(from, Plan.Naming.REFERENCES)) {
            reached.add(requireNonNull(each.target().resource()));
            if (levels > 1) {
                collect(each.target(), levels - 1, reached);
            }
        }
    }
}
