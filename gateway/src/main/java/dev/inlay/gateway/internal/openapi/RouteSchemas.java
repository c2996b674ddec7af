package dev.inlay.gateway.internal.openapi;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.model.Resource;
import dev.inlay.spi.ApiSchemas;
import dev.inlay.spi.Plan;
import java.util.List;

/** The {@link ApiSchemas} that the plugins of one route get. It converts between their JSON and the document's nodes. */
record RouteSchemas(Components components, SchemaEditor editor, EntitySchemas entities, EmbeddableFields fields)
        implements ApiSchemas {
    @Override
    public Json entity(Resource resource) {
        return Nodes.toJson(entities.embedded(resource));
    }

    @Override
    public Json postBody(Resource resource, String path) {
        return Nodes.toJson(entities.postBody(resource, path));
    }

    @Override
    public List<Embeddable> embeddable(Access from, Plan.Naming naming) {
        return fields.from(from, naming);
    }

    @Override
    public int depth() {
        return fields.depth();
    }

    @Override
    public Json fieldNames(Plan.Naming naming) {
        return Nodes.toJson(Nodes.array(fields.nameSchema(naming)));
    }

    @Override
    public Json named(String name, Json schema) {
        return Nodes.toJson(components.add(name, Nodes.of(schema)));
    }

    @Override
    public Json at(Json schema, JsonPath path) {
        return Nodes.toJson(Nodes.anyOf(editor.elements(Nodes.of(schema), path.parts())));
    }

    @Override
    public Json withMember(Json schema, JsonPath path, Json member) {
        return Nodes.toJson(editor.withMember(Nodes.of(schema), path.parts(), Nodes.of(member)));
    }

    @Override
    public Json withKeysOr(Json schema, JsonPath path, Json alternative) {
        return Nodes.toJson(editor.withKeysOr(Nodes.of(schema), path.parts(), Nodes.of(alternative)));
    }

    @Override
    public Json withOptional(Json schema, JsonPath path) {
        return Nodes.toJson(editor.withOptional(Nodes.of(schema), path.parts()));
    }
}
