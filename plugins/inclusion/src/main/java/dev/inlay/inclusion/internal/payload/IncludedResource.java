package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import org.jspecify.annotations.Nullable;

/**
 * One child resource that a compound write creates or patches along with its root.
 *
 * @param label its position in the request body, as in {@code Note[0]}
 * @param patched the id in its {@code uri}, or null if it is to be created
 * @param data its JSON as the caller wrote it, without {@code method}, {@code uri} and {@code refid}
 */
public record IncludedResource(
        int index,
        String label,
        Resource resource,
        Resource.Include include,
        @Nullable Key patched,
        @Nullable String refid,
        Json data) {

    public Json attributes() {
        return requireNonNull(data.get("attributes"));
    }

    /** Returns whether it is created before the root. */
    public boolean goesFirst() {
        return include.first() && patched == null;
    }
}
