package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** One parsed OpenAPI or Swagger document, which becomes a service of the draft, and one more for each further server. */
final class OpenApiDocument {
    private static final List<String> METHODS = List.of("GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS");
    private static final Set<String> FILLERS = Set.of(
            "api",
            "apis",
            "rest",
            "service",
            "the",
            "openapi",
            "swagger",
            "web",
            "s",
            "documentation",
            "official",
            "spec");

    final String name;
    final DocumentNode root;
    /** Every path that a route can express, whatever its methods. */
    final List<String> paths;

    final List<Endpoint> operations;
    final List<Endpoint> reads;
    final List<Endpoint> posts;
    /** The name of each server's service. The first is the document's own server, whose key is empty. */
    final Map<String, String> services = new LinkedHashMap<>();
    /** The query parameters that lookups take from the caller. */
    final Set<String> forwardedQuery = new LinkedHashSet<>();

    OpenApiDocument(DocumentSet.Document document, Collection<String> taken) {
        root = document.openApiRoot();
        name = NameWords.unique(
                NameWords.name(
                        NameWords.of(title().replaceAll("(?i)openapi|'s\\b", " ")
                                        .toLowerCase(Locale.ROOT))
                                .stream()
                                .filter(word -> !FILLERS.contains(word) && !word.matches("v?\\d+"))
                                .limit(3)
                                .toList(),
                        "api"),
                taken);
        paths = root.get("paths").keys().stream().filter(Endpoint::isUsable).toList();
        String main = ServerUrls.main(root);
        operations = paths.stream()
                .flatMap(path -> METHODS.stream()
                        .filter(method -> root.get("paths")
                                .get(path)
                                .get(method.toLowerCase(Locale.ROOT))
                                .exists())
                        .map(method ->
                                new Endpoint(method, path, root.get("paths").get(path), main, forwardedQuery)))
                .toList();
        reads = operations.stream().filter(each -> each.method.equals("GET")).toList();
        posts = operations.stream().filter(each -> each.method.equals("POST")).toList();
        forwardedQuery.addAll(keysIn("query"));
        forwardedQuery.addAll(requiredByMostReads());
        services.put("", name);
        for (Endpoint endpoint : operations) {
            if (!services.containsKey(endpoint.server)) {
                String own = NameWords.name(NameWords.of(name + " " + endpoint.noun()), name);
                services.put(
                        endpoint.server,
                        NameWords.unique(
                                own,
                                Stream.concat(taken.stream(), services.values().stream())
                                        .toList()));
            }
        }
    }

    /** A parameter that lists and single entities alike require is the caller's context, and no filter. */
    private List<String> requiredByMostReads() {
        Map<String, List<Endpoint>> requiring = new LinkedHashMap<>();
        for (Endpoint read : reads) {
            read.query.stream()
                    .filter(parameter -> parameter.isRequired()
                            && parameter.schema().fixedValue().isEmpty())
                    .forEach(parameter -> requiring
                            .computeIfAbsent(parameter.name(), first -> new ArrayList<>())
                            .add(read));
        }
        requiring
                .values()
                .removeIf(some -> some.size() < 3
                        || 2 * some.size() <= reads.size()
                        || some.stream().noneMatch(Endpoint::endsInKey));
        return requiring.keySet().stream().filter(key -> !key.isBlank()).toList();
    }

    /** The name of the service that serves an operation. */
    String serviceOf(Endpoint endpoint) {
        return services.getOrDefault(endpoint.server, name);
    }

    String title() {
        return root.get("info").get("title").text();
    }

    /** Where the document is, for a routes file in this folder. */
    String source(Path folder) {
        URI location = root.document().location;
        return "file".equals(location.getScheme())
                ? folder.toAbsolutePath()
                        .normalize()
                        .relativize(Path.of(location))
                        .toString()
                : root.document().displayName;
    }

    List<DocumentNode> securitySchemes() {
        DocumentNode schemes = root.get("components").get("securitySchemes").or(root.get("securityDefinitions"));
        return schemes.keys().stream().map(schemes::get).toList();
    }

    /** The names of the API keys that callers send in this place: {@code header}, {@code query} or {@code cookie}. */
    List<String> keysIn(String place) {
        return securitySchemes().stream()
                .filter(scheme -> scheme.get("type").text().equals("apiKey")
                        && scheme.get("in").text().equals(place))
                .map(scheme -> scheme.get("name").text())
                .filter(key -> !key.isBlank())
                .distinct()
                .toList();
    }

    /** Whether some operation has a query parameter of this name, which a plugin then must not take. */
    boolean usesParameter(String parameter) {
        return Stream.concat(reads.stream(), posts.stream())
                .flatMap(endpoint -> endpoint.query.stream())
                .anyMatch(each -> each.name().equals(parameter) || each.name().startsWith(parameter + "["));
    }
}
