package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.JsonContent;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Reply;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Builds the response to a successful compound write, which is the root's response with the children added. */
final class SuccessResponse {
    /** The headers that describe the upstream body or its freshness, and would be wrong for the composed body. */
    private static final Pattern STALE_HEADERS =
            Pattern.compile("(?i)content-(length|encoding|range|location|md5|digest|type)"
                    + "|(repr-)?digest|etag|last-modified|accept-ranges|expires|age|vary|pragma|surrogate-control"
                    + "|(cdn-)?cache-control|preference-applied|idempoten.*");

    private SuccessResponse() {}

    static Answer of(Reply rootResponse, JsonContent body) {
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
        return new Answer(status, headers, body, false);
    }
}
