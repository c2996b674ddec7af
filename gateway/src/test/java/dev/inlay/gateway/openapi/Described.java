package dev.inlay.gateway.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import dev.inlay.gateway.cli.Run;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A document that {@code inlay openapi} wrote, with a real JSON Schema validator for its schemas. */
record Described(String text, JsonNode root) {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    static Described of(Path routes) {
        String text = Run.inlay("openapi", "-c", routes).exits(0).out();
        return new Described(text, parse(text));
    }

    static JsonNode parse(String json) {
        try {
            return MAPPER.readTree(json);
        } catch (IOException broken) {
            throw new UncheckedIOException(broken);
        }
    }

    List<String> operations() {
        return root.get("paths")
                .propertyStream()
                .flatMap(item -> item.getValue().propertyStream().map(each -> each.getKey() + " " + item.getKey()))
                .toList();
    }

    /** Takes a name such as "get /films". */
    JsonNode operation(String name) {
        JsonNode operation = root.get("paths").path(name.split(" ")[1]).get(name.split(" ")[0]);
        assertThat((Object) operation).as("%s among %s", name, operations()).isNotNull();
        return operation;
    }

    JsonNode parameter(String operation, String name) {
        return operation(operation)
                .get("parameters")
                .valueStream()
                .filter(each -> each.get("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    JsonNode body(String operation) {
        return operation(operation).at("/requestBody/content/application~1json/schema");
    }

    JsonNode response(String operation, int status, String mediaType) {
        JsonNode responses = operation(operation).get("responses");
        String key = Stream.of("" + status, status / 100 + "XX", "default")
                .filter(responses::has)
                .findFirst()
                .orElseThrow();
        return responses.get(key).path("content").path(mediaType).path("schema");
    }

    JsonNode success(String operation) {
        return response(operation, 200, "application/json");
    }

    /** Why a schema refuses a value; empty if it accepts it. */
    List<String> errors(JsonNode schema, JsonNode value) {
        assertThat(schema.isObject()).as("the document has this schema").isTrue();
        ObjectNode whole = ((ObjectNode) schema.deepCopy()).set("components", root.get("components"));
        return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012).getSchema(whole).validate(value).stream()
                .map(String::valueOf)
                .toList();
    }

    /** Asserts that a schema accepts the first value and none of the others. Values are JSON with single quotes. */
    void assertTypes(JsonNode schema, String good, String... bad) {
        assertThat(errors(schema, parse(good.replace('\'', '"')))).as(good).isEmpty();
        for (String value : bad) {
            assertThat(errors(schema, parse(value.replace('\'', '"'))))
                    .as(value)
                    .isNotEmpty();
        }
    }
}
