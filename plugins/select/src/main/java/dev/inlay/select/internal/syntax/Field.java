package dev.inlay.select.internal.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field name with an optional JSON path into its value, as in {@code specs->sound->>tracks}.
 *
 * @param asText whether its last arrow is {@code ->>}
 */
public record Field(String name, List<Arrow> arrows, boolean asText) {
    /**
     * One step of the path. It names a member or, if {@code index} is set, an array position, which counts from the
     * end if negative.
     */
    public record Arrow(String key, @Nullable Integer index) {}

    /** Returns the field's name in the response, which is the last part of its path that is not an index. */
    public String label() {
        return arrows.stream()
                .filter(arrow -> arrow.index == null)
                .map(Arrow::key)
                .reduce(name, (earlier, later) -> later);
    }
}
