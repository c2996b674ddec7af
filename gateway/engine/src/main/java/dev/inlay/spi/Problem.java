package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonWriter;
import dev.inlay.model.Limits;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An immutable error response, sent as {@code application/problem+json} unless it has its own body. Its text may name
 * services and resources, but must never hold an address or a credential.
 */
public class Problem extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final String detail;
    private final transient Map<String, String> headers;
    private final transient Map<String, JsonContent> members;
    private final byte @Nullable [] body;

    /** An error with this status, and a sentence that names its cause. */
    public Problem(int status, String detail) {
        this(status, detail, Map.of(), Map.of(), null);
    }

    private Problem(
            int status,
            String detail,
            Map<String, String> headers,
            Map<String, JsonContent> members,
            byte @Nullable [] body) {
        super(detail, null, false, false);
        this.status = status;
        this.detail = detail;
        this.headers = headers;
        this.members = members;
        this.body = body;
    }

    /** The 400 for a request past {@code max-depth}. */
    public static Problem tooDeep(Limits limits) {
        return new Problem(400, "The request embeds deeper than max-depth, " + limits.maxDepth() + " levels");
    }

    /** The HTTP status. */
    public final int status() {
        return status;
    }

    /** The sentence that names the cause. */
    public final String detail() {
        return detail;
    }

    /** The headers to send, {@code Content-Type} among them. */
    public final Map<String, String> headers() {
        return headers.containsKey("Content-Type")
                ? headers
                : with(headers, "Content-Type", "application/problem+json");
    }

    /** Whether it has a body of its own: a dialect's, or one relayed from a service. */
    public final boolean isShaped() {
        return body != null;
    }

    /** The body to send. */
    public final byte[] body() {
        if (body != null) {
            return body.clone();
        }
        Map<String, JsonContent> all = new LinkedHashMap<>();
        all.put("title", Json.string(HttpResponseStatus.valueOf(status).reasonPhrase()));
        all.put("status", out -> out.value(status));
        all.put("detail", Json.string(detail));
        all.putAll(members);
        JsonWriter out = new JsonWriter().beginObject();
        all.forEach((name, value) -> out.name(name).value(value));
        return out.endObject().toBytes();
    }

    /** This error, with a header. */
    public final Problem withHeader(String name, String value) {
        return new Problem(status, detail, with(headers, name, value), members, body);
    }

    /** This error, with a further member in its {@code problem+json}. */
    public final Problem withMember(String name, JsonContent value) {
        return new Problem(status, detail, headers, with(members, name, value), body);
    }

    /** This error, with a JSON body of its own. */
    public final Problem withBody(JsonContent json) {
        return withBody("application/json", new JsonWriter().value(json).toBytes());
    }

    /** This error, with any body of its own. */
    public final Problem withBody(String contentType, byte[] bytes) {
        return new Problem(status, detail, with(headers, "Content-Type", contentType), members, bytes.clone());
    }

    private static <V> Map<String, V> with(Map<String, V> map, String name, V value) {
        Map<String, V> more = new LinkedHashMap<>(map);
        more.put(name, value);
        return Collections.unmodifiableMap(more);
    }
}
