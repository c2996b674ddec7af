package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.spi.Problem;
import java.util.List;

/**
 * The parsed and validated request body of a compound write.
 *
 * @param data the root's {@code data} object, which has {@code attributes}
 * @param sections the types under {@code included}, including empty ones
 * @param children the included resources, in the order of the request body
 */
public record CompoundBody(Json data, List<String> sections, List<IncludedResource> children, RefidLinks links) {
    public Json attributes() {
        return requireNonNull(data.get("attributes"));
    }

    /** Returns the 400 error for an invalid request body. */
    public static Problem rejection(String message) {
        return rejection(400, message);
    }

    /** Returns an error in this dialect's format. */
    public static Problem rejection(int status, String message) {
        return new Problem(status, message)
                .withBody(out -> out.beginObject()
                        .name("status")
                        .value(status)
                        .name("userMessage")
                        .value(message)
                        .endObject());
    }
}
