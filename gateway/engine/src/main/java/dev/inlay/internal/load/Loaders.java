package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.model.Catalog;
import dev.inlay.model.CountLookup;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Builds the {@link Loader} of each lookup in a catalog, once for each deployment. */
public final class Loaders {
    private final Map<Lookup, Loader> loaders = new IdentityHashMap<>();

    public Loaders(Catalog catalog, Function<Service, Upstream> upstreams, EntityCache cache, Clock clock) {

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
        List.copyOf(givesLists.keySet()).stream()
                .flatMap(find -> Stream.ofNullable(find.extensions().get(CountLookup.class)))
                .forEach(count -> givesLists.put(count.lookup(), true));
        givesLists.forEach((lookup, lists) -> {
            Resource resource = catalog.resource(lookup.resource());
            BatchLoader source = new BatchLoader(resource, lookup, upstreams.apply(resource.service()), clock);
            loaders.put(
                    lookup,
                    resource.cache() == null
                            ? source
                            : new CachingLoader(resource, lookup, lists, source, cache, clock));
        });
    }

    public Loader of(Lookup lookup) {
        return requireNonNull(loaders.get(lookup), "a lookup of another catalog");
    }
}
