package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One parsed OpenAPI or Swagger document, which becomes one service of the draft routes file. */
final class OpenApiDocument {
    /** A placeholder host name that never resolves. */
    static final String NO_HOST = "set-me.invalid";

    private static final Pattern SERVER = Pattern.compile("(?is)(?:(https?):)?(?://(?:[^/]*@)?([^/?#]*))?([^?#]*).*");
    private static final Pattern HOST = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?");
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

    final List<Endpoint> reads = new ArrayList<>();
    final List<Endpoint> posts = new ArrayList<>();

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
        for (String path : paths) {
            DocumentNode item = root.get("paths").get(path);
            if (item.get("get").exists()) {
                reads.add(new Endpoint("GET", path, item));
            }
            if (item.get("post").exists()) {
                posts.add(new Endpoint("POST", path, item));
            }
        }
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

    /** The base URL, as the default of a variable, since a document rarely names the host that a gateway should call. */
    Guess url() {
        Matcher server = SERVER.matcher(server().strip());
        boolean parsed = server.matches();
        URI source = root.document().location;
        boolean fetched = !"file".equals(source.getScheme());
        String scheme = parsed && server.group(1) != null ? server.group(1) : fetched ? source.getScheme() : "https";
        String host = parsed ? server.group(2) : null;
        String path = parsed ? server.group(3) : "";
        String evidence = "the document's first server";
        if (host == null && fetched) {
            host = source.getRawAuthority().replaceFirst(".*@", "");
            evidence = "the host that served the document";
        }
        if (host == null || !isHost(host)) {
            host = NO_HOST;
            evidence = "SET THIS: the document names no host";
        }
        String base = Endpoint.segments(path).stream()
                .filter(segment -> !Template.movesPath(segment))
                .map(segment -> "/" + Percent.encode(Percent.decode(segment)))
                .collect(Collectors.joining());
        String variable = name.toUpperCase(Locale.ROOT).replaceAll("\\W", "_").replaceFirst("^(?=\\d)", "_") + "_URL";
        return new Guess(YamlQuoting.key("${" + variable + ":" + scheme + "://" + host + base + "}"), evidence);
    }

    private static boolean isHost(String authority) {
        Matcher host = HOST.matcher(authority);
        int port = !host.matches() ? 0 : host.group(2) == null ? 1 : Integer.parseInt(host.group(2));
        return port > 0 && port <= 0xFFFF;
    }

    private String server() {
        for (DocumentNode server : root.get("servers").items()) {
            String url = server.get("url").text();
            for (String variable : server.get("variables").keys()) {
                url = url.replace(
                        "{" + variable + "}",
                        server.get("variables").get(variable).get("default").text());
            }
            if (!url.isEmpty()) {
                return url;
            }
        }
        List<String> schemes =
                root.get("schemes").items().stream().map(DocumentNode::text).toList();
        String scheme = schemes.contains("https") ? "https:" : schemes.contains("http") ? "http:" : "";
        return (root.get("host").exists() ? scheme + "//" + root.get("host").text() : "")
                + root.get("basePath").text();
    }

    /** The names of the API keys that callers send in this place: {@code header}, {@code query} or {@code cookie}. */
    List<String> keysIn(String place) {
        DocumentNode schemes = root.get("components").get("securitySchemes").or(root.get("securityDefinitions"));
        return schemes.keys().stream()
                .map(schemes::get)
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
