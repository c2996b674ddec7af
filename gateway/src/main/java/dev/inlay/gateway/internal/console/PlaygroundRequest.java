package dev.inlay.gateway.internal.console;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.http.TypedUrl;
import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.model.Percent;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.jackson.DatabindCodec;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request that an operator typed into the console's playground.
 *
 * @param target the path and query, percent-encoded
 *
 * @param headers the headers, including {@code Host}; a typed URL's host sets that header and nothing else
 *
 * @param body the body, or an empty string if there is none
 */
record PlaygroundRequest(HttpMethod method, String target, MultiMap headers, String body) {
    private static final List<String> METHODS = List.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");
    private static final Set<String> FRAMING =
            Set.of("connection", "content-length", "expect", "transfer-encoding", "upgrade");
    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern VALUE = Pattern.compile("[\\t\\x20-\\x7e]*");

    /**
     * Reads {@code {method, url, headers: [[name, value]], body}}, of which only {@code url} is needed.
     *
     * @throws Problem with what is wrong, but never with a header's value
     */
    static PlaygroundRequest read(String text, Settings.Address listen) {
        JsonNode given = parse(text);
        String method = text(given.path("method"), "method", "GET").toUpperCase(Locale.ROOT);
        if (!METHODS.contains(method)) {
            throw new Problem(400, "'method' must be one of " + String.join(", ", METHODS));
        }
        String typed = text(given.path("url"), "url", "").strip();
        TypedUrl url = TypedUrl.of(typed);
        if (typed.isEmpty()) {
            throw new Problem(400, "'url' must be a path and query, such as /films?expand=director, or a whole URL");
        }
        MultiMap headers = headers(given.path("headers"));
        if (!headers.contains(HttpHeaders.HOST)) {
            add(headers, "Host", url.host().isEmpty() ? ownName(listen) : url.host());
        }
        String body = text(given.path("body"), "body", "");
        if (!body.isEmpty() && !headers.contains(HttpHeaders.CONTENT_TYPE)) {
            headers.set("Content-Type", "application/json");
        }

        return new PlaygroundRequest(HttpMethod.valueOf(method), Percent.encodeIllegal(url.target()), headers, body);
    }

    private static JsonNode parse(String text) {
        try {
            return DatabindCodec.mapper().readTree(text);
        } catch (IOException broken) {
            throw new Problem(400, "The body must be a JSON object, with at least a 'url'");
        }
    }

    private static String text(JsonNode value, String what, String otherwise) {
        if (value.isMissingNode() || value.isNull()) {
            return otherwise;
        }
        if (!value.isTextual()) {
            throw new Problem(400, "'" + what + "' must be a string");
        }
        return value.textValue();
    }

    private static MultiMap headers(JsonNode pairs) {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        boolean wellFormed = pairs.isArray() || pairs.isMissingNode() || pairs.isNull();
        if (!wellFormed
                || !pairs.valueStream()
                        .allMatch(pair -> pair.size() == 2
                                && pair.path(0).isTextual()
                                && pair.path(1).isTextual())) {
            throw new Problem(400, "'headers' must be a list of [name, value] pairs of strings");
        }
        pairs.forEach(pair -> add(
                headers,
                pair.get(0).textValue().strip(),
                pair.get(1).textValue().strip()));
        return headers;
    }

    private static void add(MultiMap headers, String name, String value) {
        if (!NAME.matcher(name).matches()) {
            throw new Problem(400, "A header's name must be one word, with no colon");
        }
        if (!VALUE.matcher(value).matches()) {
            throw new Problem(400, "The value of " + name + " must be printable ASCII on one line");
        }
        if (FRAMING.contains(name.toLowerCase(Locale.ROOT))) {
            throw new Problem(400, "The playground frames the request itself, so it takes no " + name);
        }
        headers.add(name, value);
    }

    private static String ownName(Settings.Address listen) {
        boolean anywhere = listen.host().equals("0.0.0.0") || listen.host().equals("::");
        return (anywhere ? new Settings.Address("localhost", listen.port()) : listen).toString();
    }

    /** Returns the body as a plugin would see it, or null if it is not JSON. */
    @Nullable
    Json json() {
        try {
            return body.isEmpty() ? null : Json.parse(body);
        } catch (MalformedJsonException other) {
            return null;
        }
    }

    /** Leaves out the headers, because they may be credentials. */
    @Override
    public String toString() {
        return "PlaygroundRequest";
    }
}
