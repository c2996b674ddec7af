package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.Attributes;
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

/** The answer to a write that went through: the root's own, with {@code included}. */
final class SuccessResponse {
    private static final JsonName INCLUDED = JsonName.of("included");
    /** What described the service's bytes or their freshness, and says nothing true of the composed ones. */
    private static final Pattern OUTDATED =
            Pattern.compile("(?i)content-(length|encoding|range|location|md5|digest|type)"
                    + "|(repr-)?digest|etag|last-modified|accept-ranges|expires|age|vary|pragma|surrogate-control"
                    + "|(cdn-)?cache-control|preference-applied|idempoten.*");

    private SuccessResponse() {}

    static Answer of(Reply own, Json body, Map<String, List<Json>> included) {
        Map<String, String> headers = new LinkedHashMap<>();
        for (String name : own.headers().names()) {
            if (!OUTDATED.matcher(name).matches()) {
                headers.put(name, String.join("\n", own.headers().getAll(name)));
            }
        }
        String type = requireNonNullElse(own.headers().get("Content-Type"), "")
                .split(";", -1)[0]
                .strip();
        if (type.endsWith("+json")) {
            headers.put("Content-Type", type);
        }
        // These two may have no body, and the caller needs its children's ids.
        int status = own.status() == 204 || own.status() == 205 ? 200 : own.status();
        return new Answer(status, headers, compose(body, included), false);
    }

    private static JsonContent compose(Json body, Map<String, List<Json>> included) {
        Json root = body.isObject() ? body : Attributes.nest(List.of("data"), body);
        Map<String, JsonContent> sections = new LinkedHashMap<>(Attributes.of(root.get(INCLUDED)));
        included.forEach((type, entities) -> sections.put(type, out -> {
            out.beginArray();
            entities.forEach(out::value);
            out.endArray();
        }));
        return new Splice(root).put(root, INCLUDED, Attributes.object(sections));
    }
}
