package dev.inlay.internal.cache;

import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Knows which cache entries a write to each resource may change, views included, and invalidates them. */
public final class CacheInvalidator {
    /** A purge of more ids than this invalidates the whole resource, which bounds the work of every replica. */
    private static final int MAX_IDS = Generations.REMEMBERED_IDS / 2;

    private final Map<String, Set<String>> affected = new HashMap<>();
    private final Map<String, EntityPaths> invalidatedByEntity = new HashMap<>();
    private final EntityCache cache;

    public CacheInvalidator(Catalog catalog, EntityCache cache) {
        this.cache = cache;
        relateViews(catalog);
        catalog.resources().forEach((name, resource) -> {
            if (CacheOptions.of(resource).invalidatesByEntity()) {
                invalidatedByEntity.put(name, new EntityPaths(resource));
            }
        });
    }

    /** A write to a view changes its sources, and so their other views. */
    private void relateViews(Catalog catalog) {
        Map<String, Set<String>> cachedShowing = new HashMap<>();
        for (Resource resource : catalog.resources().values()) {
            if (resource.cache() != null) {
                withSources(resource)
                        .forEach(source -> cachedShowing
                                .computeIfAbsent(source, name -> new TreeSet<>())
                                .add(resource.name()));
            }
        }
        catalog.resources()
                .forEach((name, resource) -> affected.put(
                        name,
                        withSources(resource)
                                .flatMap(source -> cachedShowing.getOrDefault(source, Set.of()).stream())
                                .collect(Collectors.toUnmodifiableSet())));
    }

    private static Stream<String> withSources(Resource resource) {
        return Stream.concat(Stream.of(resource.name()), resource.viewOf().stream());
    }

    /** Whether a write to a resource can make anything in the cache wrong. */
    public boolean isCached(String resource) {
        return !affected.getOrDefault(resource, Set.of()).isEmpty();
    }

    /** Whether a write's status shows that the service turned it away before it could change anything. */
    public static boolean isRefusal(int status) {
        return status == 401 || status == 403 || status == 405;
    }

    /**
     * Invalidates all that a write may have changed. The future never fails.
     *
     * @param target the write's path and query, below the service's base path
     */
    public Future<Void> invalidateWrite(
            String resource, String method, String target, Function<String, @Nullable String> headers) {
        EntityPaths paths = invalidatedByEntity.get(resource);
        return invalidate(resource, paths == null ? null : paths.changedBy(method, target, headers));
    }

    /** Invalidates all entries that may show any of a resource's entities. */
    public Future<Void> purge(Resource resource) {
        return invalidate(resource.name(), null);
    }

    /** Invalidates all entries that may show these entities. A composite id has no one spelling, so all are purged. */
    public Future<Void> purge(Resource resource, List<Key> ids) {
        List<Key> keys = ids.stream()
                .flatMap(id -> EntityIds.ofValue(resource, id))
                .distinct()
                .limit(MAX_IDS + 1L)
                .toList();
        return invalidate(resource.name(), resource.id().size() == 1 && keys.size() <= MAX_IDS ? keys : null);
    }

    /** Views and sources have other ids, so they are always invalidated whole. */
    private Future<Void> invalidate(String resource, @Nullable List<Key> ids) {
        Set<String> resources = affected.getOrDefault(resource, Set.of());
        if (resources.isEmpty()) {
            return Future.succeededFuture();
        }
        return cache.invalidate(new Invalidation(
                resources, ids == null || !resources.contains(resource) ? Map.of() : Map.of(resource, ids)));
    }
}
