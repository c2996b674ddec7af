package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.internal.importer.DocumentNode;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Collects the security schemes that the document's operations name, and keeps two of one name apart. */
final class SecuritySchemes {
    private static final Map<String, String> SWAGGER_FLOWS =
            Map.of("application", "clientCredentials", "accessCode", "authorizationCode");

    private final Map<String, JsonNode> schemes = new TreeMap<>();

    /** Converts an operation's security requirements. */
    ArrayNode convert(String service, DocumentNode root, DocumentNode requirements) {
        DocumentNode known = root.get("components").get("securitySchemes").or(root.get("securityDefinitions"));
        ArrayNode out = Nodes.MAPPER.createArrayNode();
        for (DocumentNode requirement : requirements.items()) {
            ObjectNode converted = out.addObject();
            for (String name : requirement.keys()) {
                if (known.get(name).exists()) {
                    ArrayNode scopes = converted.putArray(register(service, name, scheme(known.get(name))));
                    requirement.get(name).items().forEach(scope -> scopes.add(scope.text()));
                }
            }
        }
        return out;
    }

    /** The schemes that the operations of these paths name. */
    ObjectNode usedBy(JsonNode paths) {
        Map<String, JsonNode> used = new TreeMap<>(schemes);
        used.keySet()
                .retainAll(paths.valueStream()
                        .flatMap(JsonNode::valueStream)
                        .flatMap(operation -> operation.path("security").valueStream())
                        .flatMap(JsonNode::propertyStream)
                        .map(Map.Entry::getKey)
                        .collect(Collectors.toSet()));
        return Nodes.object().setAll(used);
    }

    private String register(String service, String wanted, JsonNode scheme) {
        String name = wanted.replaceAll("[^\\w.-]", "_");
        while (!schemes.computeIfAbsent(name, free -> scheme).equals(scheme)) {
            name = service.replaceAll("[^\\w.-]", "_") + "_" + name;
        }
        return name;
    }

    private static JsonNode scheme(DocumentNode source) {
        ObjectNode out = OperationConverter.copy(
                source,
                Nodes.object(),
                "type",
                "description",
                "name",
                "in",
                "scheme",
                "bearerFormat",
                "flows",
                "openIdConnectUrl");
        String flow = source.get("flow").text();
        if (source.get("type").text().equals("basic")) {
            out.put("type", "http").put("scheme", "basic");
        } else if (!flow.isEmpty()) {
            ObjectNode converted = out.putObject("flows").putObject(SWAGGER_FLOWS.getOrDefault(flow, flow));
            converted.putObject("scopes");
            OperationConverter.copy(source, converted, "authorizationUrl", "tokenUrl", "scopes");
        }
        return out;
    }
}
