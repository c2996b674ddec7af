package dev.inlay.inclusion.internal.payload;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One child resource that a compound write creates or patches along with its root.
 *
 * @param index its position among all the write's children
 * @param label its position in the request body, as in {@code Note[0]} or {@code lines[0].options[1]}
 * @param parent the child that it belongs to, or null if it belongs to the root
 * @param patched the id that the caller gave, or null if it is to be created
 * @param repeatedParentIds what the caller wrote in the include's {@code set}, which must all be the parent's id
 */
public record IncludedResource(
        int index,
        String label,
        Resource resource,
        Resource.Include include,
        @Nullable IncludedResource parent,
        @Nullable Key patched,
        @Nullable String refid,
        List<Json> repeatedParentIds,
        EntityBody body) {

    /** Returns whether it is created before the root. */
    public boolean goesFirst() {
        return include.first() && patched == null;
    }
}
