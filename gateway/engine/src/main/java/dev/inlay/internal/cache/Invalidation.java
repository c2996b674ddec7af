package dev.inlay.internal.cache;

import dev.inlay.json.Key;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a write or a purge invalidates, for every caller.
 *
 * @param resources all the resources that it affects
 * @param entities those of them that keep their other entities, each with the ids that are invalidated. Their lookups
 *     by other fields and their links are invalidated too, since any of those may show an entity.
 */
public record Invalidation(Set<String> resources, Map<String, List<Key>> entities) {
    /** Invalidates all entries of these resources. */
    public static Invalidation ofAll(Set<String> resources) {
        return new Invalidation(Set.copyOf(resources), Map.of());
    }
}
