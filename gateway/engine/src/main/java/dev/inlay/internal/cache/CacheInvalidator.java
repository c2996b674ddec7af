package dev.inlay.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Knows which cache entries a write to each resource may change, views included, and invalidates them. */
public final class CacheInvalidator {
    private final Map<String, Set<String>> affected = new HashMap<>();
    private final EntityCache cache;

    public CacheInvalidator(Catalog catalog, EntityCache cache) {
        this.cache = cache;
        relateViews(catalog);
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

    /** Invalidates all that a write to a resource may have changed. The future never fails. */
    public Future<Void> invalidate(String resource) {
        return isCached(resource)
                ? cache.invalidate(requireNonNull(affected.get(resource)), null)
                : Future.succeededFuture();
    }

    /** Invalidates all that may show one entity. Its views have other ids, so they are invalidated whole. */
    public Future<Void> invalidate(Resource resource, String id) {
        Lookup byId = resource.lookup(resource.id());
        Set<String> views = new HashSet<>(affected.getOrDefault(resource.name(), Set.of()));
        views.remove(resource.name());
        return Future.all(
                        cache.invalidate(List.of(resource.name()), byId == null ? Key.of(id) : byId.key(Key.of(id))),
                        cache.invalidate(views, null))
                .mapEmpty();
    }
}
