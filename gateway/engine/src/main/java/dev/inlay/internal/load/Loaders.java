package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The loader of each lookup in a catalog, composed once; and what a write to each resource drops. */
public final class Loaders {
    private final Map<Lookup, Loader> loaders = new IdentityHashMap<>();
    private final Map<String, Set<String>> affected = new HashMap<>();
    private final EntityCache cache;

    public Loaders(Catalog catalog, Function<Service, Upstream> upstreams, EntityCache cache, Clock time) {
        this.cache = cache;
        Map<Lookup, Boolean> givesLists = new IdentityHashMap<>();
        for (Resource resource : catalog.resources().values()) {
            Stream.concat(Stream.ofNullable(resource.get()), resource.finds().stream())
                    .forEach(lookup -> givesLists.putIfAbsent(lookup, false));
            for (Relation relation : catalog.relationsOf(resource)) {
                if (relation instanceof Relation.Link link) {
                    givesLists.put(link.lookup(), link.many());
                } else if (relation instanceof Relation.Backward backward && backward.many()) {
                    givesLists.put(backward.lookup(), true);
                }
            }
        }
        givesLists.forEach((lookup, lists) -> {
            Resource resource = catalog.resource(lookup.resource());
            BatchLoader source = new BatchLoader(resource, lookup, upstreams.apply(resource.service()), time);
            loaders.put(
                    lookup,
                    resource.cache() == null
                            ? source
                            : new CachingLoader(resource, lookup, lists, source, cache, time));
        });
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

    public Loader of(Lookup lookup) {
        return requireNonNull(loaders.get(lookup), "a lookup of another catalog");
    }

    /** Whether a write to a resource can make anything in the cache wrong. */
    public boolean isCached(String resource) {
        return !affected.getOrDefault(resource, Set.of()).isEmpty();
    }

    /** Drops all that a write to a resource may have changed. The future never fails. */
    public Future<Void> invalidate(String resource) {
        return isCached(resource)
                ? cache.invalidate(requireNonNull(affected.get(resource)), null)
                : Future.succeededFuture();
    }

    /** Drops all that may show one entity. Its views have other ids, so they go whole. */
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
