package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The document's {@code paths}. It gives each operation its path parameters, a summary, and an id that no other has. */
final class PathItems {
    private final Map<String, ObjectNode> items = new TreeMap<>();
    /** Paths that differ only in their variables' names are one path, which keeps the names that it got first. */
    private final Map<String, String> byShape = new HashMap<>();

    private final Set<String> ids = new HashSet<>();

    boolean has(String method, String path) {
        ObjectNode item = items.get(byShape.getOrDefault(PathTemplates.shape(path), path));
        return item != null && item.has(method.toLowerCase(Locale.ROOT));
    }

    void add(String method, String path, ObjectNode operation) {
        String shared = byShape.computeIfAbsent(PathTemplates.shape(path), first -> path);
        setPathParameters(operation, PathTemplates.variables(path), PathTemplates.variables(shared));
        String own = operation.path("operationId").asText().replaceAll("[^\\w./-]+", "_");
        String derived = method.toLowerCase(Locale.ROOT)
                + Arrays.stream(shared.replace("{", "By-").split("[^A-Za-z0-9]+"))
                        .map(Components::capitalized)
                        .collect(Collectors.joining());
        String id = own.isEmpty() || ids.contains(own) ? derived : own;
        for (int number = 2; !ids.add(id); number++) {
            id = derived + number;
        }
        operation.put("operationId", id);
        if (operation.path("summary").asText().isBlank()) {
            operation.put("summary", method + " " + shared);
        }
        items.computeIfAbsent(shared, first -> Nodes.object()).set(method.toLowerCase(Locale.ROOT), operation);
    }

    ObjectNode toNode() {
        return Nodes.object().setAll(items);
    }

    /** A route may fix one of the service's variables, or add variables of its own in {@code strip-prefix}. */
    private static void setPathParameters(ObjectNode operation, List<String> own, List<String> shared) {
        ArrayNode parameters = operation.withArrayProperty("parameters");
        Map<String, ObjectNode> declared = new HashMap<>();
        parameters
                .valueStream()
                .filter(PathItems::isInPath)
                .forEach(each -> declared.put(each.path("name").asText(), (ObjectNode) each));
        parameters.removeIf(PathItems::isInPath);
        for (int i = 0; i < own.size(); i++) {
            ObjectNode parameter =
                    declared.getOrDefault(own.get(i), Nodes.object().set("schema", Nodes.type("string")));
            parameters.insert(
                    i,
                    parameter
                            .deepCopy()
                            .put("name", shared.get(i))
                            .put("in", "path")
                            .put("required", true));
        }
        if (parameters.isEmpty()) {
            operation.remove("parameters");
        }
    }

    private static boolean isInPath(JsonNode parameter) {
        return parameter.path("in").asText().equals("path");
    }
}
