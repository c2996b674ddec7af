package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Builds Jackson nodes, and converts between them and the {@link Json} that plugins use. */
final class Nodes {
    static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private Nodes() {}

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    static ObjectNode type(String name) {
        return object().put("type", name);
    }

    static ObjectNode array(JsonNode items) {
        return type("array").set("items", items);
    }

    /** A value of any of these schemas. With none, it is open. */
    static JsonNode anyOf(List<? extends JsonNode> schemas) {
        Set<JsonNode> distinct = new LinkedHashSet<>();
        for (JsonNode schema : schemas) {
            if (schema.size() == 1 && schema.has("anyOf")) {
                schema.get("anyOf").forEach(distinct::add);
            } else {
                distinct.add(schema);
            }
        }
        if (distinct.isEmpty() || distinct.contains(object())) {
            return object();
        }
        return distinct.size() == 1
                ? distinct.iterator().next()
                : object().set("anyOf", MAPPER.createArrayNode().addAll(distinct));
    }

    /** Whether a schema's {@code type} is this one, or a list that holds it. */
    static boolean hasType(JsonNode schema, String name) {
        JsonNode type = schema.path("type");
        return type.asText().equals(name)
                || type.valueStream().anyMatch(each -> each.asText().equals(name));
    }

    static JsonNode of(Json json) {
        try {
            return MAPPER.readTree(json.toBytes());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    static Json toJson(JsonNode node) {
        return Json.parse(node.toString());
    }
}
