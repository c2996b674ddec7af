package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The named schemas of the document that is being written. Two different schemas never get one name. */
final class Components {
    private static final String PREFIX = "#/components/schemas/";

    private final Map<String, JsonNode> schemas = new TreeMap<>();
    /** In lower case, because generators turn names into files and types. */
    private final Set<String> taken = new HashSet<>();

    private final Map<JsonNode, String> derived = new HashMap<>();

    /** Takes a free name: the wanted one, or else that with the qualifier before it, or else with a number after that. */
    String reserve(String wanted, String qualifier) {
        String name = legal(wanted);
        String qualified = qualifier.isEmpty() ? name : legal(capitalized(qualifier)) + name;
        for (int attempt = 1; !taken.add(name.toLowerCase(Locale.ROOT)); attempt++) {
            name = attempt == 1 ? qualified : qualified + attempt;
        }
        return name;
    }

    void define(String name, JsonNode schema) {
        schemas.put(name, schema);
    }

    /** Names a schema that the gateway derived, unless an equal one has a name, and returns the reference to it. */
    JsonNode add(String wanted, JsonNode schema) {
        if (schema.size() == 1 && schema.has("$ref")) {
            return schema;
        }
        return reference(derived.computeIfAbsent(schema.deepCopy(), copy -> {
            String name = reserve(capitalized(wanted), "");
            define(name, copy);
            return name;
        }));
    }

    static ObjectNode reference(String name) {
        return Nodes.object().put("$ref", PREFIX + name);
    }

    /** The schema that a {@code $ref} names. It is open if there is none. */
    JsonNode resolve(String reference) {
        return schemas.getOrDefault(nameOf(reference), Nodes.object());
    }

    /** The schemas that this part of the document refers to, directly or through others, sorted by name. */
    ObjectNode usedBy(JsonNode part) {
        Map<String, JsonNode> used = new TreeMap<>();
        Deque<JsonNode> left = new ArrayDeque<>(List.of(part));
        while (!left.isEmpty()) {
            JsonNode node = left.pop();
            String name = nameOf(node.path("$ref").asText());
            JsonNode schema = schemas.get(name);
            if (schema != null && used.put(name, schema) == null) {
                left.push(schema);
            }
            node.forEach(left::push);
        }
        return Nodes.object().setAll(used);
    }

    static String capitalized(String name) {
        return name.isEmpty() ? name : name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1);
    }

    private static String nameOf(String reference) {
        return reference.startsWith(PREFIX) ? reference.substring(PREFIX.length()) : "";
    }

    private static String legal(String name) {
        return name.isEmpty() ? "Schema" : name.replaceAll("[^A-Za-z0-9._-]", "_");
    }
}
