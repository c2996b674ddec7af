package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.internal.importer.DocumentNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Converts the operations of one service's document to OpenAPI 3.1. It copies only what a client of the gateway needs,
 * so servers, callbacks, links and extensions are left out.
 */
final class OperationConverter {
    private final DocumentNode root;
    private final SchemaConverter schemas;
    private final SecuritySchemes security;
    private final String service;

    OperationConverter(String service, DocumentNode root, Components components, SecuritySchemes security) {
        this.service = service;
        this.root = root;
        this.security = security;
        this.schemas = new SchemaConverter(
                service, components, root.get("openapi").text().matches("3\\.[1-9].*"));
    }

    ObjectNode convert(DocumentNode pathItem, DocumentNode operation) {
        ObjectNode out = Nodes.object();
        copy(operation, out, "operationId", "summary", "description", "tags", "deprecated");
        Map<String, DocumentNode> parameters = new LinkedHashMap<>();
        Stream.of(pathItem, operation)
                .flatMap(owner -> owner.get("parameters").items().stream())
                .forEach(each -> parameters.put(
                        each.get("in").text() + " " + each.get("name").text(), each));
        parameters.values().forEach(parameter -> addParameter(parameter, operation, out));
        DocumentNode body = operation.get("requestBody");
        if (body.exists()) {
            copy(body, out.putObject("requestBody"), "description", "required").set("content", content(body));
        }
        ObjectNode responses = out.putObject("responses");
        for (String status : operation.get("responses").keys()) {
            if (status.matches("(?i)[1-5](\\d\\d|xx)|default")) {
                responses.set(
                        status.replace('x', 'X'),
                        response(operation.get("responses").get(status), operation));
            }
        }
        out.set(
                "security",
                security.convert(service, root, operation.get("security").or(root.get("security"))));
        return out;
    }

    private void addParameter(DocumentNode parameter, DocumentNode operation, ObjectNode out) {
        String name = parameter.get("name").text();
        switch (parameter.get("in").text()) {
            case "body" -> {
                ObjectNode content = copy(parameter, out.putObject("requestBody"), "description", "required")
                        .putObject("content");
                mediaTypes(operation, "consumes", "application/json")
                        .forEach(type -> content.putObject(type).set("schema", schemas.convert(parameter, "schema")));
            }
            case "formData" -> {
                for (String type : mediaTypes(operation, "consumes", "application/x-www-form-urlencoded")) {
                    ObjectNode form = out.withObjectProperty("requestBody")
                            .withObjectProperty("content")
                            .withObjectProperty(type)
                            .withObjectProperty("schema")
                            .put("type", "object");
                    form.withObjectProperty("properties").set(name, schemas.convertInline(parameter));
                    if (parameter.get("required").isTrue()) {
                        form.withArrayProperty("required").add(name);
                    }
                }
            }
            case "query", "header", "path", "cookie" ->
                describeValue(
                        parameter,
                        out.withArrayProperty("parameters")
                                .addObject()
                                .put("name", name)
                                .put("in", parameter.get("in").text()));
            default -> {}
        }
    }

    /** Parameters and response headers describe their values in the same way. */
    private void describeValue(DocumentNode source, ObjectNode out) {
        copy(source, out, "description", "required", "deprecated", "style", "explode", "allowReserved", "example");
        if (source.get("content").exists()) {
            out.set("content", content(source));
            return;
        }
        out.set(
                "schema",
                source.keys().contains("schema") ? schemas.convert(source, "schema") : schemas.convertInline(source));
        if (source.get("type").text().equals("array") && source.get("in").text().equals("query")) {
            String format = source.get("collectionFormat").text();
            out.put(
                    "style",
                    format.equals("ssv") ? "spaceDelimited" : format.equals("pipes") ? "pipeDelimited" : "form");
            out.put("explode", format.equals("multi"));
        }
    }

    private ObjectNode response(DocumentNode response, DocumentNode operation) {
        ObjectNode out =
                Nodes.object().put("description", response.get("description").text());
        for (String name : response.get("headers").keys()) {
            describeValue(
                    response.get("headers").get(name),
                    out.withObjectProperty("headers").putObject(name));
        }
        if (response.get("content").exists()) {
            out.set("content", content(response));
        } else if (response.keys().contains("schema")) {
            mediaTypes(operation, "produces", "application/json")
                    .forEach(type -> out.withObjectProperty("content")
                            .putObject(type)
                            .set("schema", schemas.convert(response, "schema")));
        }
        return out;
    }

    private ObjectNode content(DocumentNode message) {
        ObjectNode out = Nodes.object();
        for (String type : message.get("content").keys()) {
            DocumentNode media = message.get("content").get(type);
            copy(media, out.putObject(type), "example").set("schema", schemas.convert(media, "schema"));
        }
        return out;
    }

    private List<String> mediaTypes(DocumentNode operation, String key, String fallback) {
        List<DocumentNode> types = operation.get(key).or(root.get(key)).items();
        return types.isEmpty()
                ? List.of(fallback)
                : types.stream().map(DocumentNode::text).toList();
    }

    static ObjectNode copy(DocumentNode source, ObjectNode out, String... keys) {
        for (String key : keys) {
            DocumentNode value = source.get(key);
            if (value.exists()) {
                boolean isText = key.matches("operationId|summary|description|name");
                out.set(key, SchemaConverter.literal(isText ? value.text() : value.value()));
            }
        }
        return out;
    }
}
