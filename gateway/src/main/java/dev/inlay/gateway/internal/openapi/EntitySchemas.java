package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.internal.load.KeyFormat;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the schemas of each resource's entities, from the operations that its lookups call. */
final class EntitySchemas {
    private final Catalog catalog;
    private final Map<String, ServiceDocument> documents;
    private final Components components;
    private final SchemaEditor editor;
    private final Map<String, JsonNode> embedded = new HashMap<>();

    EntitySchemas(Catalog catalog, Map<String, ServiceDocument> documents, Components components, SchemaEditor editor) {
        this.catalog = catalog;
        this.documents = documents;
        this.components = components;
        this.editor = editor;
    }

    /** All lookups that return a resource's rows, the links of other resources included. */
    static Stream<Lookup> lookups(Catalog catalog, Resource resource) {
        Stream<Lookup> links = catalog.resources().values().stream()
                .flatMap(other -> catalog.relationsOf(other).stream())
                .flatMap(relation -> relation instanceof Relation.Link link && link.target() == resource
                        ? Stream.of(link.lookup())
                        : Stream.of());
        return Stream.of(Stream.ofNullable(resource.get()), resource.finds().stream(), links)
                .flatMap(lookups -> lookups);
    }

    /** The schemas of the JSON bodies in a request body or a response. */
    static Stream<ObjectNode> jsonContent(JsonNode message) {
        return message.path("content")
                .propertyStream()
                .filter(each -> each.getKey().matches("(?i)[^;]*(json|\\*)\\s*(;.*)?"))
                .map(each -> (ObjectNode) each.getValue());
    }

    /** An operation's successful responses. A {@code default} counts as one where it is the only response. */
    static List<ObjectNode> successes(JsonNode operation) {
        JsonNode responses = operation.path("responses");
        return responses
                .propertyStream()
                .filter(each -> each.getKey().startsWith("2")
                        || (responses.size() == 1 && each.getKey().equals("default")))
                .map(each -> (ObjectNode) each.getValue())
                .toList();
    }

    /** The entity as it is embedded. */
    JsonNode embedded(Resource resource) {
        return embedded.computeIfAbsent(resource.name(), name -> {
            List<JsonNode> forms = lookups(catalog, resource)
                    .flatMap(lookup -> rows(resource, lookup))
                    .toList();
            JsonNode schema = forms.isEmpty() ? OpenOperations.entity(resource) : Nodes.anyOf(forms);
            for (JsonPath hidden : resource.hide()) {
                schema = editor.without(schema, hidden.parts());
            }
            return components.add(name + "Entity", schema);
        });
    }

    JsonNode postBody(Resource resource, String path) {
        JsonNode operation = find(resource, "POST", path.replaceAll("(?<=/)this(?=/|$)", "{id}"));
        return jsonContent(operation.path("requestBody"))
                .findFirst()
                .map(media -> media.get("schema"))
                .orElseGet(() -> OpenOperations.entity(null));
    }

    private Stream<JsonNode> rows(Resource resource, Lookup lookup) {
        return successes(operationOf(resource, lookup)).stream()
                .flatMap(EntitySchemas::jsonContent)
                .map(media -> media.get("schema"))
                .flatMap(body -> {
                    JsonPath path = lookup.one()
                            ? lookup.envelope().item()
                            : lookup.envelope().items();
                    if (lookup.keyed()) {
                        return editor.declared(body, path.parts()).stream()
                                .flatMap(holder -> editor.forms(holder, false).stream())
                                .map(form -> form.path("additionalProperties"))
                                .filter(JsonNode::isObject)
                                .flatMap(value -> editor.elements(value, List.of()).stream());
                    }
                    return editor.elements(body, editor.isArray(body) ? List.of() : path.parts()).stream();
                });
    }

    /** A key with {@code slashes} may fill several of a path's variables, and most often fills two. */
    private JsonNode operationOf(Resource resource, Lookup lookup) {
        String template = lookup.url().toString();
        return (KeyFormat.of(lookup).slashes() ? IntStream.of(2, 3, 1) : IntStream.of(1))
                .mapToObj(segments -> template.replaceFirst("/\\{(id|key)}", "/{key}".repeat(segments)))
                .map(each -> find(resource, lookup.method(), each))
                .filter(operation -> !operation.isEmpty())
                .findFirst()
                .orElseGet(Nodes::object);
    }

    private JsonNode find(Resource resource, String method, String template) {
        ServiceDocument document = documents.get(resource.service().name());
        JsonNode operation = document == null ? null : document.find(method, PathTemplates.pathOf(template));
        return operation == null ? Nodes.object() : operation;
    }
}
