package dev.inlay.gateway.internal.openapi;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.internal.importer.DocumentNode;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Converts the schemas of one service's document, of any version, to JSON Schema 2020-12. Each {@code $ref} becomes a
 * reference to a component. Extensions, and keywords of the wrong form, are left out.
 */
final class SchemaConverter {
    private static final Set<String> SCHEMAS = Set.of(
            "items",
            "additionalProperties",
            "not",
            "if",
            "then",
            "else",
            "contains",
            "propertyNames",
            "unevaluatedItems",
            "unevaluatedProperties",
            "contentSchema");
    private static final Set<String> LISTS = Set.of("allOf", "anyOf", "oneOf", "prefixItems");
    private static final Set<String> MAPS = Set.of("properties", "patternProperties", "dependentSchemas");
    private static final Set<String> TEXTS =
            Set.of("title", "description", "format", "pattern", "contentMediaType", "contentEncoding");
    private static final Set<String> NUMBERS = Set.of(
            "minimum",
            "maximum",
            "exclusiveMinimum",
            "exclusiveMaximum",
            "multipleOf",
            "minLength",
            "maxLength",
            "minItems",
            "maxItems",
            "minProperties",
            "maxProperties",
            "minContains",
            "maxContains");
    private static final Set<String> FLAGS = Set.of("readOnly", "writeOnly", "deprecated", "uniqueItems");
    private static final Set<String> TYPES =
            Set.of("object", "array", "string", "number", "integer", "boolean", "null");
    private static final int MAX_DEPTH = 100;

    private final String service;
    private final Components components;
    /** Before OpenAPI 3.1, the keywords beside a {@code $ref} mean nothing. */
    private final boolean referencesHaveSiblings;

    private final Map<Object, String> names = new IdentityHashMap<>();
    private final Deque<DocumentNode> pending = new ArrayDeque<>();
    /** A YAML alias can make a schema hold itself. */
    private final Set<Object> enclosing = Collections.newSetFromMap(new IdentityHashMap<>());

    SchemaConverter(String service, Components components, boolean referencesHaveSiblings) {
        this.service = service;
        this.components = components;
        this.referencesHaveSiblings = referencesHaveSiblings;
    }

    /** Converts the schema under a key of a node, and defines all the components that it needs. */
    JsonNode convert(DocumentNode owner, String key) {
        return convertAll(owner, owner.value() instanceof Map<?, ?> map ? map.get(key) : null);
    }

    /** Converts the keywords that a Swagger 2 parameter or header has in place of a schema. */
    JsonNode convertInline(DocumentNode owner) {
        JsonNode schema = convertAll(owner, owner.value());
        return schema instanceof ObjectNode object ? object.without("description") : schema;
    }

    /** A value such as an example, as it stands. */
    static JsonNode literal(@Nullable Object value) {
        return literal(value, 0);
    }

    private static JsonNode literal(@Nullable Object value, int depth) {
        if (value == null || depth > MAX_DEPTH / 5) {
            return NullNode.instance;
        }
        if (value instanceof Map<?, ?> map) {
            ObjectNode object = Nodes.object();
            map.forEach((name, member) -> object.set(String.valueOf(name), literal(member, depth + 1)));
            return object;
        }
        if (value instanceof List<?> list) {
            return Nodes.MAPPER
                    .createArrayNode()
                    .addAll(list.stream().map(item -> literal(item, depth + 1)).toList());
        }
        return Nodes.MAPPER.valueToTree(value);
    }

    private JsonNode convertAll(DocumentNode in, @Nullable Object value) {
        JsonNode converted = schema(in, value);
        // Components wait in a queue, because chains of references in a large document would overflow the stack.
        while (!pending.isEmpty()) {
            DocumentNode next = pending.removeFirst();
            components.define(requireNonNull(names.get(next.value())), schema(next, next.value()));
        }
        return converted;
    }

    private JsonNode schema(DocumentNode in, @Nullable Object value) {
        if (value instanceof Boolean flag) {
            return BooleanNode.valueOf(flag);
        }
        if (!(value instanceof Map<?, ?> source) || enclosing.size() > MAX_DEPTH || !enclosing.add(source)) {
            return Nodes.object();
        }
        ObjectNode out = source.get("$ref") instanceof String reference ? reference(in.at(reference)) : Nodes.object();
        if (referencesHaveSiblings || !source.containsKey("$ref")) {
            source.forEach((keyword, argument) -> copy(in, String.valueOf(keyword), argument, out));
            convertBound(source, "exclusiveMinimum", "minimum", out);
            convertBound(source, "exclusiveMaximum", "maximum", out);
        }
        enclosing.remove(source);
        return isTrue(source.get("nullable")) || isTrue(source.get("x-nullable")) ? nullable(out) : out;
    }

    private ObjectNode reference(DocumentNode target) {
        if (!(target.value() instanceof Map)) {
            return Nodes.object();
        }
        return Components.reference(names.computeIfAbsent(target.value(), first -> {
            pending.add(target);
            return components.reserve(target.name(), service);
        }));
    }

    private void copy(DocumentNode in, String keyword, @Nullable Object value, ObjectNode out) {
        if (SCHEMAS.contains(keyword)) {
            out.set(keyword, schema(in, value));
        } else if (LISTS.contains(keyword) && value instanceof List<?> list && !list.isEmpty()) {
            out.putArray(keyword)
                    .addAll(list.stream().map(item -> schema(in, item)).toList());
        } else if (MAPS.contains(keyword) && value instanceof Map<?, ?> map) {
            ObjectNode members = out.putObject(keyword);
            map.forEach((name, member) -> members.set(String.valueOf(name), schema(in, member)));
        } else if (TEXTS.contains(keyword) && value != null) {
            out.put(keyword, value.toString());
        } else if (NUMBERS.contains(keyword) && String.valueOf(value).matches("-?\\d+(\\.\\d+)?([eE][-+]?\\d{1,3})?")) {
            out.put(keyword, new BigDecimal(String.valueOf(value)));
        } else if (FLAGS.contains(keyword)) {
            out.put(keyword, isTrue(value));
        } else {
            copyOther(keyword, value, out);
        }
    }

    private static void copyOther(String keyword, @Nullable Object value, ObjectNode out) {
        switch (keyword) {
            case "type" -> copyType(value, out);
            case "default", "const", "dependentRequired" -> out.set(keyword, literal(value));
            case "example" -> out.withArrayProperty("examples").add(literal(value));
            case "enum", "examples", "required" -> {
                if (value instanceof List<?> list && !list.isEmpty()) {
                    ArrayNode items = out.withArrayProperty(keyword);
                    list.forEach(item -> items.add(literal(keyword.equals("required") ? String.valueOf(item) : item)));
                }
            }
            default -> {}
        }
    }

    private static void copyType(@Nullable Object value, ObjectNode out) {
        if (value instanceof List<?> several) {
            // In YAML an unquoted null is no text, and String.valueOf makes it the type's name again.
            ArrayNode types = out.putArray("type");
            several.stream().map(String::valueOf).filter(TYPES::contains).forEach(types::add);
        } else if ("file".equals(value)) {
            out.put("type", "string").put("format", "binary");
        } else if (TYPES.contains(String.valueOf(value))) {
            out.put("type", String.valueOf(value));
        }
    }

    /** Before OpenAPI 3.1, {@code exclusiveMinimum} is a flag on {@code minimum}. Now it is the bound itself. */
    private static void convertBound(Map<?, ?> source, String exclusive, String inclusive, ObjectNode out) {
        if (isTrue(source.get(exclusive)) && out.has(inclusive)) {
            out.set(exclusive, out.remove(inclusive));
        }
    }

    private static JsonNode nullable(ObjectNode schema) {
        boolean combines = Stream.of("$ref", "allOf", "anyOf", "oneOf", "const").anyMatch(schema::has);
        if (combines || !schema.path("type").isTextual()) {
            return Nodes.anyOf(List.of(schema, Nodes.type("null")));
        }
        String type = schema.get("type").asText();
        schema.putArray("type").add(type).add("null");
        if (schema.get("enum") instanceof ArrayNode values
                && values.valueStream().noneMatch(JsonNode::isNull)) {
            values.addNull();
        }
        return schema;
    }

    private static boolean isTrue(@Nullable Object value) {
        return String.valueOf(value).equalsIgnoreCase("true");
    }
}
