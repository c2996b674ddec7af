package dev.inlay.gateway.internal.importer;

import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One operation of an OpenAPI document, with its path, its parameters and the schemas of its JSON bodies. */
final class Endpoint {
    private static final Pattern VARIABLE = Pattern.compile("\\{([^{}/]+)}");

    final String method;
    final String path;
    final List<String> segments;
    final List<String> variables;
    final List<Parameter> query;
    final DocumentNode operation;
    final DocumentNode response;
    final MergedSchema responseSchema;
    final MergedSchema body;
    /** The server that it has in place of the document's; empty if it has none. */
    final String server;

    private final List<Parameter> parameters;
    private final Set<String> forwarded;

    /** Reads an operation of a path item. Lookups will carry the caller's {@code forwarded} query parameters. */
    Endpoint(String method, String path, DocumentNode item, String mainServer, Set<String> forwarded) {
        this.forwarded = forwarded;
        this.method = method;
        this.path = path;
        this.segments = segments(path);
        this.variables =
                VARIABLE.matcher(path).results().map(found -> found.group(1)).toList();
        this.operation = item.get(method.toLowerCase(Locale.ROOT));
        Map<String, Parameter> declared = new LinkedHashMap<>();
        DocumentNode sent = json(operation.get("requestBody"));
        for (DocumentNode parameter : Stream.of(item, operation)
                .flatMap(owner -> owner.get("parameters").items().stream())
                .toList()) {
            String place = parameter.get("in").text();
            if (!parameter.get("name").text().isEmpty()) {
                declared.put(place + " " + parameter.get("name").text(), Parameter.of(parameter));
            }
            sent = place.equals("body") ? parameter.get("schema") : sent;
        }
        this.parameters = List.copyOf(declared.values());
        this.query = parameters("query");
        List<String> servers = ServerUrls.of(ServerUrls.of(operation).isEmpty() ? item : operation);
        this.server = servers.isEmpty() || servers.contains(mainServer) ? "" : servers.get(0);
        this.body = new MergedSchema(sent);
        DocumentNode responses = operation.get("responses");
        this.response = responses
                .get("200")
                .or(responses.get("2XX"))
                .or(responses.keys().size() == 1 ? responses.get("default") : responses.get("2xx"));
        this.responseSchema = new MergedSchema(json(response));
    }

    /** Its parameters in one place: {@code path}, {@code query}, {@code header} or {@code cookie}. */
    List<Parameter> parameters(String place) {
        return parameters.stream()
                .filter(parameter -> parameter.owner().get("in").text().equals(place))
                .toList();
    }

    /** The parameter of a path variable, which has no type or description if the document leaves it out. */
    Parameter pathParameter(String variable) {
        return parameters("path").stream()
                .filter(parameter -> parameter.name().equals(variable))
                .findFirst()
                .orElseGet(() -> Parameter.of(new DocumentNode(operation.document(), null, "")));
    }

    /** The 2xx statuses that it documents. */
    Set<String> successes() {
        return operation.get("responses").keys().stream()
                .filter(status -> status.startsWith("2"))
                .collect(Collectors.toSet());
    }

    static List<String> segments(String path) {
        return Arrays.stream(path.split("/", -1))
                .filter(segment -> !segment.isEmpty())
                .toList();
    }

    /** Returns whether a routes file can express a path, which must have no query, wildcard or stray brace. */
    static boolean isUsable(String path) {
        return path.startsWith("/")
                && VARIABLE.matcher(path).replaceAll("x").matches("[^{}*?#\\s\\p{C}\\p{Z}]*")
                && segments(path).stream().noneMatch(Template::movesPath);
    }

    private static DocumentNode json(DocumentNode message) {
        DocumentNode content = message.get("content");
        return content.keys().stream()
                .filter(type -> type.contains("json") || type.equals("*/*"))
                .min(Comparator.comparing((String type) -> !type.startsWith("application/json"))
                        .thenComparing(type -> !type.startsWith("application/hal+json")))
                .map(type -> content.get(type).get("schema"))
                .orElse(message.get("schema"));
    }

    /** Whether its last segment holds a variable, as in {@code /users/{id}} and {@code /Users({id})}. */
    boolean endsInKey() {
        return !segments.isEmpty() && segments.get(segments.size() - 1).contains("{");
    }

    /** Returns the literal segments of the path, without a suffix such as {@code .json}. */
    List<String> nouns() {
        return segments.stream()
                .map(segment -> segment.replaceFirst("\\(?'?\\{.*|\\.json$", ""))
                .filter(noun -> !noun.isEmpty())
                .toList();
    }

    String noun() {
        List<String> nouns = nouns();
        return nouns.isEmpty() ? "" : nouns.get(nouns.size() - 1);
    }

    /** Its last two nouns, which may be one name, as in {@code /issuing/cards}. */
    List<String> lastNouns() {
        List<String> nouns = nouns();
        return nouns.subList(Math.max(0, nouns.size() - 2), nouns.size());
    }

    /** Returns the normalized path up to and with the variable at this index. */
    String pathThrough(int variable) {
        String normalized = normalizedPath();
        int end = 0;
        for (int i = 0; i <= variable; i++) {
            end = normalized.indexOf("{}", end) + 2;
        }
        return normalized.substring(0, end);
    }

    /** Returns the path without variable names or a suffix, which is the form in which paths are compared. */
    String normalizedPath() {
        return VARIABLE.matcher(path).replaceAll("{}").replaceFirst("(\\.json|/)$", "");
    }

    /** Returns the normalized path without its last segment: {@code /users} for {@code /users/{id}}. */
    String parentPath() {
        return normalizedPath().replaceFirst("\\([^/]*\\)$|/[^/]*$", "");
    }

    /** The name by which a route knows a variable of a path. */
    static String routeVariable(String variable) {
        return variable.replaceAll("[^\\w-]", "_");
    }

    /** The path as a URL template, in which the variables that are not given come from the route. */
    String template(Map<String, String> given) {
        return VARIABLE.matcher(path)
                .replaceAll(found -> Matcher.quoteReplacement("{"
                        + given.getOrDefault(found.group(1), Template.ROUTE + routeVariable(found.group(1))) + "}"));
    }

    /** A URL template with the values of the other required parameters, where the document fixes them. */
    String withRequired(String template, Set<String> given) {
        StringBuilder url = new StringBuilder(template);
        for (Parameter parameter : query) {
            if (parameter.isRequired()
                    && !given.contains(parameter.name())
                    && !parameter.schema().fixedValue().isEmpty()) {
                url.append(url.indexOf("?") < 0 ? '?' : '&')
                        .append(Percent.encode(parameter.name()))
                        .append('=')
                        .append(Percent.encode(parameter.schema().fixedValue()));
            }
        }
        return url.toString();
    }

    /** Returns a doubt that names a required parameter which is not given, or an empty string if none is missing. */
    String missingParameter(Set<String> given) {
        return query.stream()
                .filter(parameter -> parameter.isRequired()
                        && !given.contains(parameter.name())
                        && !forwarded.contains(parameter.name())
                        && parameter.schema().fixedValue().isEmpty())
                .map(parameter -> "it also needs the parameter " + parameter.name())
                .findFirst()
                .orElse("");
    }

    @Override
    public String toString() {
        return method + " " + path;
    }
}
