package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.Splice;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Reply;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Builds the response to a successful compound write, which is the root's response with {@code included} added. */
final class SuccessResponse {
    private static final JsonName INCLUDED = JsonName.of("included");
    /** The headers that describe the upstream body or its freshness, and would be wrong for the composed body. */
    private static final Pattern STALE_HEADERS =
            Pattern.compile("(?i)content-(length|encoding|range|location|md5|digest|type)"
                    + "|(repr-)?digest|etag|last-modified|accept-ranges|expires|age|vary|pragma|surrogate-control"
                    + "|(cdn-)?cache-control|preference-applied|idempoten.*");

    private SuccessResponse() {}

    static Answer of(Reply rootResponse, Json body, Map<String, List<Json>> included) {
        Map<String, String> headers = new LinkedHashMap<>();
        for (String name : rootResponse.headers().names()) {
            if (!STALE_HEADERS.matcher(name).matches()) {
                headers.put(name, String.join("\n", rootResponse.headers().getAll(name)));
            }
        }
        String type = requireNonNullElse(rootResponse.headers().get("Content-Type"), "")
                .split(";", -1)[0]
                .strip();
        if (type.endsWith("+json")) {
            headers.put("Content-Type", type);
        }
        // A 204 or 205 cannot have a body, and the caller needs its children's ids.
        int status = rootResponse.status() == 204 || rootResponse.status() == 205 ? 200 : rootResponse.status();
        return new Answer(status, headers, compose(body, included), false);
    }

    private static JsonContent compose(Json body, Map<String, List<Json>> included) {
        Json root = body.isObject() ? body : JsonObjects.nest(List.of("data"), body);
        Map<String, JsonContent> sections = new LinkedHashMap<>(JsonObjects.of(root.get(INCLUDED)));
        included.forEach((type, entities) -> sections.put(type, out -> {
            out.beginArray();
            entities.forEach(out::value);
            out.endArray();
        }));
        return new Splice(root).put(root, INCLUDED, JsonObjects.object(sections));
    }
}
