package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.internal.importer.DocumentNode;
import dev.inlay.gateway.internal.importer.DocumentSet;
import dev.inlay.gateway.internal.importer.InvalidDocument;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.EdgeSettings;
import dev.inlay.internal.config.OpenApiSource;
import dev.inlay.internal.routing.RouteTable;
import dev.inlay.model.Catalog;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Writes the gateway's OpenAPI 3.1 document, from the routes file, the services' own documents and the plugins. */
public final class GatewayDocument {
    private final Catalog catalog;
    private final Components components = new Components();
    private final SecuritySchemes security = new SecuritySchemes();
    private final SchemaEditor editor = new SchemaEditor(components);
    private final Map<String, ServiceDocument> documents = new LinkedHashMap<>();
    private final PathItems paths = new PathItems();
    private final EntitySchemas entities;
    private final RouteReach reach;
    private final Consumer<String> warnings;

    private GatewayDocument(Configuration configuration, Consumer<String> warnings) {
        this.catalog = configuration.catalog();
        this.warnings = warnings;
        this.entities = new EntitySchemas(catalog, documents, components, editor);
        this.reach = new RouteReach(new RouteTable(configuration.routes()));
    }

    /**
     * Returns the document as JSON. It blocks.
     *
     * @throws InvalidDocument if a service's document cannot be read
     */
    public static String write(Configuration configuration, Consumer<String> warnings) {
        GatewayDocument document = new GatewayDocument(configuration, warnings);
        DocumentSet sources = new DocumentSet();
        document.readServices(sources);
        configuration.routes().forEach(document::addRoute);
        sources.unfollowed()
                .forEach(reference ->
                        warnings.accept("a $ref to " + reference + " was not followed, so its schema is open"));
        // Lines end alike on every system, so that the file can be kept under version control.
        DefaultIndenter lines = new DefaultIndenter("  ", "\n");
        try {
            return Nodes.MAPPER
                            .writer(new DefaultPrettyPrinter(Separators.createDefaultInstance()
                                            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                                            .withObjectEmptySeparator("")
                                            .withArrayEmptySeparator(""))
                                    .withObjectIndenter(lines)
                                    .withArrayIndenter(lines))
                            .writeValueAsString(document.assemble())
                    + "\n";
        } catch (JsonProcessingException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    private void readServices(DocumentSet sources) {
        // All are opened first, so that a $ref finds the document of a service that comes later.
        Map<Service, DocumentNode> roots = new LinkedHashMap<>();
        for (Service service : catalog.services().values()) {
            OpenApiSource source = service.extensions().get(OpenApiSource.class);
            if (source != null) {
                roots.put(service, sources.open(source.location()).openApiRoot());
            }
        }
        roots.forEach((service, root) -> documents.put(
                service.name(),
                new ServiceDocument(
                        service,
                        root,
                        new OperationConverter(service.name(), root, components, security),
                        pathsUsed(service))));
    }

    private List<String> pathsUsed(Service service) {
        Stream<String> lookups = catalog.resources().values().stream()
                .filter(resource -> resource.service() == service)
                .flatMap(resource -> EntitySchemas.lookups(catalog, resource))
                .map(lookup -> PathTemplates.pathOf(lookup.url().toString()));
        Stream<String> routes = catalog.routes().stream()
                .filter(route -> route.service() == service)
                .flatMap(route -> route.paths().stream()
                        .map(path -> RouteReach.withoutPrefix(route, path).replace("*", "")));
        return Stream.concat(lookups, routes).toList();
    }

    private void addRoute(Configuration.MountedRoute mounted) {
        Route route = mounted.route();
        ServiceDocument document = documents.get(route.service().name());
        RouteSchemas schemas =
                new RouteSchemas(components, editor, entities, new EmbeddableFields(catalog, route, entities, editor));
        boolean reachesAny = false;
        for (ServiceOperation own : document == null ? new OpenOperations(route).all() : document.operations()) {
            for (String path : reach.paths(route, own)) {
                if (!paths.has(own.method(), path)) {
                    reachesAny = true;
                    GatewayOperation operation = new GatewayOperation(
                            own.method(), route, own.description().get(), schemas);
                    if (!own.method().equals("OPTIONS")) {
                        mounted.plugins().forEach(each -> each.plugin().document(each.mount(), operation));
                    }
                    paths.add(own.method(), path, withHosts(route, operation.finish()));
                }
            }
        }
        if (!reachesAny) {
            warnings.accept("the route " + route.name()
                    + " adds no operation: earlier routes have its paths, or the document of '" + route.service()
                    + "' has none of them");
        }
    }

    private static ObjectNode withHosts(Route route, ObjectNode operation) {
        route.hosts().stream()
                .sorted()
                .forEach(host ->
                        operation.withArrayProperty("servers").addObject().put("url", "//" + host));
        return operation;
    }

    private String publicUrl() {
        EdgeSettings.PublicUrl url = catalog.extensions().get(EdgeSettings.PublicUrl.class);
        return url == null
                ? "/"
                : (url.base().secure() ? "https://" : "http://")
                        + url.base().authority()
                        + url.base().path();
    }

    private JsonNode assemble() {
        ObjectNode described = Nodes.object();
        ObjectNode items = paths.toNode();
        described.set("paths", items);
        described
                .putObject("components")
                .<ObjectNode>set("schemas", components.usedBy(items))
                .set("securitySchemes", security.usedBy(items));
        List<String> addresses = new ArrayList<>();
        for (Service service : catalog.services().values()) {
            Stream.concat(service.urls().stream(), service.aliases().stream())
                    .forEach(url -> addresses.add("//" + url.host()));
        }
        documents.values().forEach(document -> addresses.addAll(document.addresses()));
        // A service's document may name the host under which the gateway now serves it.
        addresses.removeIf(address -> catalog.routes().stream()
                .flatMap(route -> route.hosts().stream())
                .anyMatch(host -> (address + "/").contains("//" + host + "/")));
        ObjectNode root = Nodes.object().put("openapi", "3.1.0");
        root.putObject("info")
                .put("title", "Inlay gateway")
                .put("version", "1")
                .put("description", "The services behind the gateway, with the parameters and members that it adds.");
        root.putArray("servers").addObject().put("url", publicUrl());
        return root.setAll((ObjectNode) new AddressScrubber(addresses).scrub(described));
    }
}
