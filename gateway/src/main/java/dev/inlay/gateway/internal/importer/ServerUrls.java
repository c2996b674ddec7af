package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the servers that a document names, and turns one into the {@code url} of a service. */
final class ServerUrls {
    /** A placeholder host name that never resolves. */
    static final String NO_HOST = "set-me.invalid";

    private static final Pattern SERVER = Pattern.compile("(?is)(?:(https?):)?(?://(?:[^/]*@)?([^/?#]*))?([^?#]*).*");
    private static final Pattern HOST = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?");

    private ServerUrls() {}

    /** The URLs in the {@code servers} of a document, a path or an operation, with their variables' defaults. */
    static List<String> of(DocumentNode owner) {
        List<String> urls = new ArrayList<>();
        for (DocumentNode server : owner.get("servers").items()) {
            String url = server.get("url").text();
            for (String variable : server.get("variables").keys()) {
                url = url.replace(
                        "{" + variable + "}",
                        server.get("variables").get(variable).get("default").text());
            }
            if (!url.isBlank()) {
                urls.add(url.strip().replaceFirst("(?<=.)/$", ""));
            }
        }
        return urls;
    }

    /** The document's first server, in OpenAPI 3's form or in Swagger 2's. */
    static String main(DocumentNode root) {
        List<String> schemes =
                root.get("schemes").items().stream().map(DocumentNode::text).toList();
        String scheme = schemes.contains("https") ? "https:" : schemes.contains("http") ? "http:" : "";
        return of(root).stream()
                .findFirst()
                .orElse((root.get("host").exists()
                                ? scheme + "//" + root.get("host").text()
                                : "")
                        + root.get("basePath").text());
    }

    /**
     * The base URL, as the default of a variable, since a document rarely names the host that a gateway should call.
     *
     * @param own the server of some of the document's paths; empty for the document's own
     */
    static Guess url(String service, DocumentNode root, String own) {
        Matcher main = SERVER.matcher(main(root).strip());
        Matcher server = SERVER.matcher(own.isEmpty() ? main(root).strip() : own);
        String path = server.matches() ? server.group(3) : "";
        Matcher origin = server.matches() && server.group(2) != null ? server : main;
        boolean parsed = origin.matches();
        URI source = root.document().location;
        boolean fetched = !"file".equals(source.getScheme());
        String scheme = parsed && origin.group(1) != null ? origin.group(1) : fetched ? source.getScheme() : "https";
        String host = parsed ? origin.group(2) : null;
        String evidence = own.isEmpty() ? "the document's first server" : "the server of some of its paths";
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
        String variable =
                service.toUpperCase(Locale.ROOT).replaceAll("\\W", "_").replaceFirst("^(?=\\d)", "_") + "_URL";
        return new Guess(YamlQuoting.key("${" + variable + ":" + scheme + "://" + host + base + "}"), evidence);
    }

    private static boolean isHost(String authority) {
        Matcher host = HOST.matcher(authority);
        int port = !host.matches() ? 0 : host.group(2) == null ? 1 : Integer.parseInt(host.group(2));
        return port > 0 && port <= 0xFFFF;
    }
}
