package dev.inlay.inclusion.internal.payload;

import dev.inlay.spi.Problem;
import java.util.List;

/**
 * The parsed and validated request body of a compound write.
 *
 * @param root the body of the root's own call
 * @param children the children of every level, in the order of the request body, so each comes after its parent
 */
public record CompoundBody(EntityBody root, List<IncludedResource> children, RefidLinks links, ChildPlacement layout) {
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
