package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.spi.Problem;
import java.util.List;

/**
 * A compound write's body, checked whole.
 *
 * @param data the root's, with {@code attributes}
 * @param sections the types under {@code included}, empty ones too
 * @param children in payload order
 */
public record CompoundBody(Json data, List<String> sections, List<Child> children, RefidLinks links) {
    public Json attributes() {
        return requireNonNull(data.get("attributes"));
    }

    /** The 400 for a payload that is wrong. */
    public static Problem refusal(String message) {
        return refusal(400, message);
    }

    /** An error in this dialect's shape. */
    public static Problem refusal(int status, String message) {
        return new Problem(status, message)
                .withBody(out -> out.beginObject()
                        .name("status")
                        .value(status)
                        .name("userMessage")
                        .value(message)
                        .endObject());
    }
}
