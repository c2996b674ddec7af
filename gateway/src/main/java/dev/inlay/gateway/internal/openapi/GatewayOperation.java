package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.json.Json;
import dev.inlay.model.Route;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.ApiSchemas;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One operation of the gateway's document: the service's own, with what the route's plugins and the gateway add to it. */
final class GatewayOperation implements ApiOperation {
    private static final Json PROBLEM = ApiSchemas.object(
            Map.of(
                    "title",
                    ApiSchemas.type("string"),
                    "status",
                    ApiSchemas.type("integer"),
                    "detail",
                    ApiSchemas.type("string")),
            "title",
            "status",
            "detail");

    private record BodyMember(
            String name, JsonNode schema, @Nullable String wrapper) {}

    private record ErrorBody(int status, String mediaType, JsonNode schema) {}

    private final String method;
    private final Route route;
    private final ObjectNode operation;
    private final RouteSchemas schemas;
    private final List<ObjectNode> successes;
    private final List<BodyMember> bodyMembers = new ArrayList<>();
    private final List<ErrorBody> errors = new ArrayList<>();
    private boolean composes;

    GatewayOperation(String method, Route route, ObjectNode operation, RouteSchemas schemas) {
        this.method = method;
        this.route = route;
        this.operation = operation;
        this.schemas = schemas;
        this.successes = EntitySchemas.successes(operation);
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public ApiSchemas schemas() {
        return schemas;
    }

    @Override
    public void queryParameter(String name, String description, Json schema) {
        composes = true;
        parameter("query", name).put("description", description).set("schema", Nodes.of(schema));
    }

    @Override
    public void requestHeader(String name, String description) {
        parameter("header", name).put("description", description).set("schema", Nodes.type("string"));
    }

    @Override
    public void responseHeader(String name, String description) {
        successes.forEach(response -> response.withObjectProperty("headers")
                .putObject(name)
                .put("description", description)
                .set("schema", Nodes.type("string")));
    }

    @Override
    public void editRequestBody(UnaryOperator<Json> edit) {
        EntitySchemas.jsonContent(operation.path("requestBody"))
                .forEach(media -> media.set("schema", apply(edit, media.get("schema"))));
    }

    @Override
    public void editRows(UnaryOperator<Json> edit) {
        successBodies().forEach(media -> media.set("schema", editRows(media.get("schema"), edit)));
    }

    private JsonNode editRows(JsonNode body, UnaryOperator<Json> edit) {
        if (body.size() == 1 && body.has("anyOf")) {
            return Nodes.anyOf(body.get("anyOf")
                    .valueStream()
                    .map(form -> editRows(form, edit))
                    .toList());
        }
        SchemaEditor editor = schemas.editor();
        List<String> items = route.envelope().items().parts();
        // A write to a list's URL returns the entity that it made, unless its schema has the list.
        boolean isList = (route.list() && (method.equals("GET") || method.equals("HEAD")))
                || IntStream.rangeClosed(1, items.size())
                        .anyMatch(end -> !editor.declared(body, items).isEmpty()
                                && editor.declared(body, items.subList(0, end)).stream()
                                        .anyMatch(editor::isArray));
        List<String> path = editor.isArray(body)
                ? List.of()
                : isList ? items : route.envelope().item().parts();
        return editor.editElements(body, path, row -> apply(edit, row));
    }

    @Override
    public void bodyMember(String name, Json schema, @Nullable String wrapper) {
        bodyMembers.add(new BodyMember(name, Nodes.of(schema), wrapper));
    }

    @Override
    public void error(int status, String mediaType, Json schema) {
        errors.add(new ErrorBody(status, mediaType, Nodes.of(schema)));
    }

    /** Adds what must wait until every plugin has edited the rows, and what the gateway itself sends. */
    ObjectNode finish() {
        if (!bodyMembers.isEmpty()) {
            successBodies().forEach(media -> media.set("schema", withBodyMembers(media.get("schema"))));
        }
        if (composes) {
            responseHeader(
                    "Inlay-Partial",
                    "The resources whose entities were left out, each with the status of its failure, as in `users=502`.");
            responseHeader("Inlay-Stale", "The resources whose entities came from expired cache entries.");
        }
        error(ANY_ERROR, "application/problem+json", schemas.named("InlayProblem", PROBLEM));
        addErrors(operation.withObjectProperty("responses"));
        return operation;
    }

    private JsonNode withBodyMembers(JsonNode body) {
        if (body.size() == 1 && body.has("anyOf")) {
            return Nodes.anyOf(
                    body.get("anyOf").valueStream().map(this::withBodyMembers).toList());
        }
        if (!schemas.editor().isArray(body)) {
            JsonNode object = body;
            for (BodyMember member : bodyMembers) {
                object = schemas.editor().withMember(object, List.of(member.name), member.schema);
            }
            return object;
        }
        List<JsonNode> forms = new ArrayList<>(List.of(body));
        for (BodyMember member : bodyMembers) {
            if (member.wrapper != null) {
                forms.add(Nodes.of(ApiSchemas.object(
                        Map.of(member.wrapper, Nodes.toJson(body), member.name, Nodes.toJson(member.schema)),
                        member.wrapper,
                        member.name)));
            }
        }
        return Nodes.anyOf(forms);
    }

    private void addErrors(ObjectNode responses) {
        for (ErrorBody error : errors) {
            String status = error.status == ANY_ERROR ? "default" : Integer.toString(error.status);
            if (!responses.has(status)) {
                // The new entry hides the more general one for this status, so it starts as a copy of that.
                JsonNode general = responses.has(status.charAt(0) + "XX")
                        ? responses.get(status.charAt(0) + "XX")
                        : responses.get("default");
                responses.set(
                        status, general == null ? Nodes.object().put("description", "An error.") : general.deepCopy());
            }
        }
        responses.forEachEntry((status, response) -> errors.stream()
                .filter(error -> error.status == ANY_ERROR
                        ? status.matches("[45]..|default")
                        : status.equals(Integer.toString(error.status)))
                .forEach(error -> {
                    ObjectNode media = response.withObjectProperty("content").withObjectProperty(error.mediaType);
                    media.set(
                            "schema",
                            media.has("schema")
                                    ? Nodes.anyOf(List.of(media.get("schema"), error.schema))
                                    : error.schema);
                }));
    }

    private Stream<ObjectNode> successBodies() {
        return successes.stream().flatMap(EntitySchemas::jsonContent);
    }

    private ObjectNode parameter(String place, String name) {
        return operation
                .withArrayProperty("parameters")
                .removeIf(old -> old.path("in").asText().equals(place)
                        && old.path("name").asText().replaceFirst("\\[]$", "").equalsIgnoreCase(name))
                .addObject()
                .put("name", name)
                .put("in", place);
    }

    private static JsonNode apply(UnaryOperator<Json> edit, JsonNode schema) {
        return Nodes.of(edit.apply(Nodes.toJson(schema)));
    }
}
