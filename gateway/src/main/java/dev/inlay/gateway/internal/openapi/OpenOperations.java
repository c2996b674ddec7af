package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Infers the operations of a service that has no document, from one route and the resource that it returns. Their
 * schemas are open: they say where the rows are, and allow any members.
 */
final class OpenOperations {
    private static final List<String> ON_COLLECTIONS = List.of("GET", "POST");
    private static final List<String> ON_ENTITIES = List.of("GET", "PUT", "PATCH", "DELETE");
    private static final List<String> DESCRIBABLE = List.of("GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");

    private final Route route;

    OpenOperations(Route route) {
        this.route = route;
    }

    /** An entity of which only the names in {@code fields} are known. */
    static ObjectNode entity(@Nullable Resource resource) {
        ObjectNode schema = Nodes.type("object").put("additionalProperties", true);
        if (resource != null) {
            resource.fields()
                    .forEach(field -> schema.withObjectProperty("properties").putObject(field));
        }
        return schema;
    }

    List<ServiceOperation> all() {
        List<ServiceOperation> operations = new ArrayList<>();
        for (String path : paths()) {
            boolean isEntity = path.matches(".*}[^/]*/?") && !route.list();
            List<String> methods = route.methods().isEmpty()
                    ? (isEntity ? ON_ENTITIES : ON_COLLECTIONS)
                    : DESCRIBABLE.stream().filter(route.methods()::contains).toList();
            methods.forEach(method ->
                    operations.add(new ServiceOperation(method, path, () -> describe(method, path, isEntity))));
        }
        return operations;
    }

    /** The service's paths. One that ends in {@code /*} stands for a collection and its entities. */
    private Set<String> paths() {
        Set<String> paths = new LinkedHashSet<>();
        for (String path : route.paths()) {
            String own = RouteReach.withoutPrefix(route, path);
            if (own.endsWith("/*")) {
                String base = own.substring(0, own.length() - 2);
                List<String> known = resourcePaths()
                        .filter(each -> PathTemplates.shape(each).startsWith(PathTemplates.shape(base)))
                        .toList();
                paths.addAll(known);
                if (known.isEmpty() || !base.isEmpty()) {
                    paths.add(base.isEmpty() ? "/" : base);
                    paths.add(base + (base.contains("{id}") ? "/{key}" : "/{id}"));
                }
            } else {
                paths.add(own);
            }
        }
        return paths;
    }

    /** The path of the resource's {@code get}, and the collection above it. */
    private Stream<String> resourcePaths() {
        Resource returns = route.returns();
        Lookup get = returns == null || returns.service() != route.service() ? null : returns.get();
        String path =
                get == null ? "" : PathTemplates.pathOf(get.url().toString()).replace("{route.", "{");
        return path.matches(".+/\\{id}/?") ? Stream.of(path.replaceFirst("/\\{id}(/?)$", "$1"), path) : Stream.of();
    }

    private ObjectNode describe(String method, String path, boolean isEntity) {
        ObjectNode operation = Nodes.object();
        if (method.startsWith("P")) {
            operation
                    .putObject("requestBody")
                    .putObject("content")
                    .putObject("application/json")
                    .set("schema", entity(null));
        }
        JsonNode one = within(route.envelope().item(), entity(route.returns()));
        JsonNode list = within(route.envelope().items(), Nodes.array(entity(route.returns())));
        JsonNode body =
                isEntity || !method.equals("GET") ? one : isCollection(path) ? list : Nodes.anyOf(List.of(list, one));
        ObjectNode responses = operation.putObject("responses");
        responses
                .putObject("2XX")
                .put("description", "The service's response.")
                .putObject("content")
                .putObject("application/json")
                .set("schema", body);
        responses
                .putObject("default")
                .put("description", "An error.")
                .putObject("content")
                .putObject("application/json")
                .putObject("schema");
        operation.putArray("security");
        return operation;
    }

    private boolean isCollection(String path) {
        Resource returns = route.returns();
        Stream<String> finds = returns == null
                ? Stream.of()
                : returns.finds().stream()
                        .map(find -> PathTemplates.pathOf(find.url().toString()));
        Stream<String> open = route.paths().stream()
                .filter(each -> each.endsWith("/*"))
                .map(each -> RouteReach.withoutPrefix(route, each).replace("*", ""));
        return route.list()
                || Stream.of(finds, open, resourcePaths())
                        .flatMap(paths -> paths)
                        .anyMatch(each -> PathTemplates.shape(each).equals(PathTemplates.shape(path)));
    }

    private static JsonNode within(JsonPath path, JsonNode value) {
        JsonNode schema = value;
        for (int i = path.parts().size() - 1; i >= 0; i--) {
            ObjectNode holder = entity(null);
            if (path.parts().get(i).equals(SchemaEditor.WILDCARD)) {
                holder.set("additionalProperties", schema);
            } else {
                holder.putObject("properties").set(path.parts().get(i), schema);
            }
            schema = holder;
        }
        return schema;
    }
}
