package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.internal.importer.DocumentNode;
import dev.inlay.model.Service;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One service's own OpenAPI document: its operations under the paths by which the gateway calls them, and its addresses. */
final class ServiceDocument {
    private static final List<String> METHODS = List.of("get", "head", "post", "put", "patch", "delete", "options");

    private final DocumentNode root;
    private final OperationConverter converter;
    private final Set<String> addresses = new TreeSet<>();
    private final List<ServiceOperation> operations;

    /**
     * Reads the operations of a document.
     *
     * @param used the paths that the routes file calls on this service
     */
    ServiceDocument(Service service, DocumentNode root, OperationConverter converter, List<String> used) {
        this.root = root;
        this.converter = converter;
        if (!"file".equals(root.document().location().getScheme())) {
            addresses.add(root.document().location().toString());
        }
        // A document's base path may be that of an ingress, which the gateway does not pass. The routes file tells.
        List<ServiceOperation> withBase = read(service, true);
        List<ServiceOperation> withoutBase = read(service, false);
        this.operations = fit(withoutBase, used) > fit(withBase, used) ? withoutBase : withBase;
    }

    /** The operations, with literal paths before those with variables, as a service matches them. */
    List<ServiceOperation> operations() {
        return operations;
    }

    /** The URLs of all servers that the document names. */
    Set<String> addresses() {
        return addresses;
    }

    /** The operation that serves a path, which may hold variables; null if there is none. */
    @Nullable
    ObjectNode find(String method, String path) {
        return operations.stream()
                .filter(each -> each.method().equals(method) && PathTemplates.coversPath(each.path(), path))
                .findFirst()
                .map(each -> each.description().get())
                .orElse(null);
    }

    private static long fit(List<ServiceOperation> operations, List<String> used) {
        List<String> shapes = operations.stream()
                .map(each -> PathTemplates.shape(each.path()) + "/")
                .toList();
        return used.stream()
                .map(path -> PathTemplates.shape(path) + "/")
                .filter(path -> shapes.stream().anyMatch(shape -> shape.startsWith(path)))
                .count();
    }

    private List<ServiceOperation> read(Service service, boolean withBase) {
        List<ServiceOperation> found = new ArrayList<>();
        String serviceBase = service.urls().get(0).path();
        String rootBase = basePath(root, root.get("basePath").text());
        if (root.get("host").exists()) {
            addresses.add("//" + root.get("host").text() + rootBase);
        }
        for (String path : root.get("paths").keys()) {
            DocumentNode item = root.get("paths").get(path);
            for (String method : path.matches("/[^?#*\\s]*") ? METHODS : List.<String>of()) {
                DocumentNode operation = item.get(method);
                if (operation.exists()) {
                    String base = basePath(operation, basePath(item, rootBase));
                    String whole = (withBase ? base : "") + path;
                    String below = whole.startsWith(serviceBase + "/") ? whole.substring(serviceBase.length()) : path;
                    found.add(new ServiceOperation(
                            method.toUpperCase(Locale.ROOT), below, () -> converter.convert(item, operation)));
                }
            }
        }
        found.sort(Comparator.comparingInt(
                each -> PathTemplates.variables(each.path()).size()));
        return found;
    }

    /** The path of the first of a node's {@code servers}. It also notes all their addresses. */
    private String basePath(DocumentNode owner, String inherited) {
        List<String> urls = owner.get("servers").items().stream()
                .flatMap(ServiceDocument::urls)
                .toList();
        addresses.addAll(urls);
        return (urls.isEmpty() ? inherited : urls.get(0).replaceFirst("^([A-Za-z]+:)?//[^/]*|^[^/]+", ""))
                .replaceFirst("/+$", "");
    }

    /** A server's URL with its variables' defaults, and then with each other value of each variable. */
    private static Stream<String> urls(DocumentNode server) {
        DocumentNode variables = server.get("variables");
        String url = server.get("url").text();
        Stream<String> others = variables.keys().stream()
                .flatMap(name -> variables.get(name).get("enum").items().stream()
                        .map(value -> url.replace("{" + name + "}", value.text())));
        return Stream.concat(Stream.of(url), others)
                .map(each -> PathTemplates.VARIABLE
                        .matcher(each)
                        .replaceAll(found -> Matcher.quoteReplacement(
                                variables.get(found.group(1)).get("default").text())));
    }
}
