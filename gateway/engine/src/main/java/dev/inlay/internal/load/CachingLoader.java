package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.cache.Generations;
import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.internal.cache.RemoteCacheRead;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Serves keys from this caller's cache entries, loads the others from the service, and stores what it returns. */
final class CachingLoader implements Loader {
    private final String resource;
    private final Resource.Caching rules;
    private final boolean byId;
    private final boolean cachesEmptyLists;
    private final BatchLoader source;
    private final EntityCache cache;
    private final Generations generations;
    private final Clock clock;
    private final Digest fingerprint;
    private final SingleFlight singleFlight;

    /**
     * With {@code cachesEmptyLists}, a key with no rows is an empty list, which is cached. Otherwise it is an absent
     * entity, which is not.
     */
    CachingLoader(
            Resource resource,
            Lookup lookup,
            boolean cachesEmptyLists,
            BatchLoader source,
            EntityCache cache,
            Clock clock) {
        this.resource = resource.name();
        this.rules = requireNonNull(resource.cache());
        this.byId = lookup.isOn(resource.id()) && resource.id().size() == 1;
        this.cachesEmptyLists = cachesEmptyLists;
        this.source = source;
        this.cache = cache;
        this.generations = cache.generations(resource.name());
        this.clock = clock;
        this.fingerprint = source.fingerprint();
        this.singleFlight = new SingleFlight(source, generations, this::isCurrent);
    }

    @Override
    public boolean isPersonal(Caller caller) {
        return source.isPersonal(caller);
    }

    @Override
    public void load(LookupContext lookups, List<Key> keys, BiConsumer<Key, LookupResult> sink) {
        Digest scope = scope(lookups.caller());
        RemoteCache remote = cache.remote();
        List<Key> missing = serveFresh(lookups, scope, keys, Map.of(), remote == null, sink);
        if (missing.isEmpty()) {
            return;
        }
        if (remote == null) {
            fetch(lookups, scope, missing, null, sink);
            return;
        }
        RemoteCacheRead remoteRead = new RemoteCacheRead(remote, resource, byId, scope, clock);
        remoteRead.read(lookups.context(), missing, generations.stamp()).onSuccess(shared -> {
            if (!lookups.cancellation().isCancelled()) {
                fetch(lookups, scope, serveFresh(lookups, scope, missing, shared, true, sink), remoteRead, sink);
            }
        });
    }

    /** Gives the sink the keys that are fresh locally or in {@code shared}, and returns the others. */
    private List<Key> serveFresh(
            LookupContext lookups,
            Digest scope,
            List<Key> keys,
            Map<Key, EntityCache.Entry> shared,
            boolean countMisses,
            BiConsumer<Key, LookupResult> sink) {
        long now = clock.nanos();
        List<Key> missing = new ArrayList<>();
        LookupResult[] hits = new LookupResult[keys.size()];
        for (int i = 0; i < hits.length; i++) {
            EntityCache.Entry entry =
                    shared.isEmpty() ? entry(scope, keys.get(i)) : fresher(scope, keys.get(i), shared.get(keys.get(i)));
            if (entry != null && now - entry.freshUntil() < 0) {
                hits[i] = entry.found();
            } else {
                missing.add(keys.get(i));
            }
        }
        // These are counted first, because the last key given to the sink may end the request.
        lookups.stats().countCacheRead(resource, keys.size() - missing.size(), countMisses ? missing.size() : 0, 0);
        for (int i = 0; i < hits.length; i++) {
            if (hits[i] != null) {
                sink.accept(keys.get(i), hits[i]);
            }
        }
        return missing;
    }

    /** The local entry, or the remote one if that stays fresh for longer. A remote entry is then stored locally too. */
    private EntityCache.@Nullable Entry fresher(Digest scope, Key key, EntityCache.@Nullable Entry shared) {
        EntityCache.Entry own = entry(scope, key);
        if (shared == null
                || !isCurrent(shared.stamp(), key)
                || (own != null && own.freshUntil() - shared.freshUntil() >= 0)) {
            return own;
        }
        cache.put(new EntityCache.Id(scope, key.compact()), shared);
        return shared;
    }

    private void fetch(
            LookupContext lookups,
            Digest scope,
            List<Key> keys,
            @Nullable RemoteCacheRead remoteRead,
            BiConsumer<Key, LookupResult> sink) {
        if (!keys.isEmpty()) {
            singleFlight.load(
                    lookups,
                    scope,
                    keys,
                    (results, stamp) -> store(scope, results, stamp, remoteRead),
                    (key, found) -> sink.accept(key, orStale(lookups, scope, key, found)));
        }
    }

    private Digest scope(Caller caller) {
        List<String> identity = source.identify(caller);
        if (identity.isEmpty()) {
            return fingerprint;
        }
        Digest who = Digest.of(identity);
        return new Digest(
                who.a() ^ fingerprint.a(),
                who.b() ^ fingerprint.b(),
                who.c() ^ fingerprint.c(),
                who.d() ^ fingerprint.d());
    }

    private boolean isCurrent(long stamp, Key key) {
        return generations.isCurrent(stamp, byId ? key : null);
    }

    private EntityCache.@Nullable Entry entry(Digest scope, Key key) {
        EntityCache.Entry entry = cache.get(new EntityCache.Id(scope, key));
        return entry != null && isCurrent(entry.stamp(), key) ? entry : null;
    }

    private LookupResult orStale(LookupContext lookups, Digest scope, Key key, LookupResult found) {
        EntityCache.Entry entry = isOutage(found) && !rules.staleIfError().isZero() ? entry(scope, key) : null;
        if (entry == null || clock.nanos() - entry.keptUntil() >= 0) {
            return found;
        }
        lookups.stats().countCacheRead(resource, 0, 0, 1);
        return entry.found().asStale();
    }

    private static boolean isOutage(LookupResult found) {
        return found.failure() != null && !found.exhausted() && found.failure().status() >= 502;
    }

    private void store(Digest scope, Map<Key, LookupResult> results, long stamp, @Nullable RemoteCacheRead remoteRead) {
        Map<Key, EntityCache.Entry> stored = new HashMap<>();
        List<Key> gone = new ArrayList<>();
        results.forEach((key, found) -> {
            if (saysNothingOfTheEntity(found)) {
                return;
            }
            Freshness freshness = found.freshness();
            if (freshness == null
                    || found.absence() != null
                    || (found.rows().isEmpty() && !cachesEmptyLists)
                    || !mayStore(freshness)) {
                // What is gone, or no longer the caller's to see, must not come back as a stale entry.
                cache.remove(new EntityCache.Id(scope, key));
                gone.add(key);
            } else if (isCurrent(stamp, key)) {
                EntityCache.Entry entry = entryOf(found, freshness, stamp);
                cache.put(new EntityCache.Id(scope, key.compact()), entry);
                stored.put(key, entry);
            }
        });
        if (remoteRead != null) {
            remoteRead.write(stored, rules.staleIfError().isZero() ? List.of() : gone);
        }
    }

    private static boolean saysNothingOfTheEntity(LookupResult found) {
        return isOutage(found)
                || found.exhausted()
                || (found.failure() != null && found.failure().status() == 429);
    }

    private EntityCache.Entry entryOf(LookupResult found, Freshness freshness, long stamp) {
        long now = clock.nanos();
        long ttl = rules.ttl().toNanos();
        long freshUntil = now + (rules.ignoreHeaders() ? ttl : Math.min(ttl, freshness.nanosLeft(rules.shared(), now)));
        long stale = freshness.mustRevalidate() && !rules.ignoreHeaders()
                ? 0
                : rules.staleIfError().toNanos();
        return new EntityCache.Entry(found, stamp, freshUntil, freshUntil + stale);
    }

    private boolean mayStore(Freshness freshness) {
        return rules.ignoreHeaders()
                || !(freshness.noStore()
                        || freshness.noCache()
                        || (freshness.isPrivate() && rules.shared())
                        || freshness.vary().contains("*"));
    }
}
