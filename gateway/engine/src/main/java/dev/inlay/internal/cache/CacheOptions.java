package dev.inlay.internal.cache;

import dev.inlay.model.Resource;
import java.time.Duration;

/**
 * The settings of a resource's {@code cache} that are kept in its extensions.
 *
 * @param invalidatesByEntity whether the file says {@code on-write: entity}
 */
public record CacheOptions(boolean invalidatesByEntity, Duration staleWhileRevalidate) {
    public static final CacheOptions DEFAULT = new CacheOptions(false, Duration.ZERO);

    public static CacheOptions of(Resource resource) {
        Resource.Caching caching = resource.cache();
        return caching == null ? DEFAULT : caching.extensions().get(CacheOptions.class, DEFAULT);
    }
}
