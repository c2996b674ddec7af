package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.internal.cache.CacheEntry;
import dev.inlay.internal.cache.CacheRules;
import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.cache.EntityIds;
import dev.inlay.internal.cache.Generations;
import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.internal.cache.RemoteCacheRead;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves keys from this caller's cache entries, loads the others from the service, and stores what it returns. */
final class CachingLoader implements Loader {
    /** Callers choose how many rows they want, so only the loaders of the usual numbers are kept. */
    private static final int MAX_CUT_LOADERS = 16;

    private final String resource;
    private final CacheRules rules;
    private final Function<Key, @Nullable Key> entityIds;
    private final boolean cachesEmptyLists;
    private final boolean carriesToken;
    private final BatchLoader source;
    private final EntityCache cache;
    private final Generations generations;
    private final Clock clock;
    private final Digest fingerprint;
    private final SingleFlight singleFlight;
    private final Cache<Integer, CachingLoader> cutLoaders = Caffeine.newBuilder()
            .maximumSize(MAX_CUT_LOADERS)
            .executor(Runnable::run)
            .build();

    /** For a loader of each key's first rows, the loader of the whole lists, and how many rows those are. */
    private final @Nullable CachingLoader whole;

    private final int firstRows;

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
        this.rules = new CacheRules(resource);
        this.entityIds = EntityIds.ofKeys(resource, lookup);
        this.cachesEmptyLists = cachesEmptyLists;
        this.carriesToken = !requireNonNull(resource.cache()).shared()
                && resource.service().forwardHeaders().stream().anyMatch("Authorization"::equalsIgnoreCase);
        this.source = source;
        this.cache = cache;
        this.generations = cache.generations(resource.name());
        this.clock = clock;
        this.fingerprint = source.fingerprint();
        this.singleFlight = new SingleFlight(this.resource, source, generations, this::isCurrent);
        this.whole = null;
        this.firstRows = Integer.MAX_VALUE;
    }

    /** Cut lists have a fingerprint of their own, so that no replica can take one for a whole list. */
    private CachingLoader(CachingLoader whole, int firstRows) {
        this.resource = whole.resource;
        this.rules = whole.rules;
        this.entityIds = whole.entityIds;
        this.cachesEmptyLists = whole.cachesEmptyLists;
        this.carriesToken = whole.carriesToken;
        this.source = whole.source.firstRows(firstRows);
        this.cache = whole.cache;
        this.generations = whole.generations;
        this.clock = whole.clock;
        Digest all = whole.fingerprint;
        this.fingerprint = Digest.of(LongStream.of(all.a(), all.b(), all.c(), all.d(), firstRows)
                .mapToObj(Long::toString)
                .toList());
        this.singleFlight = new SingleFlight(this.resource, source, generations, this::isCurrent);
        this.whole = whole;
        this.firstRows = firstRows;
    }

    @Override
    public Loader firstRows(int rows) {
        return cutLoaders.get(rows, first -> new CachingLoader(this, first));
    }

    @Override
    public boolean isPersonal(Caller caller) {
        return source.isPersonal(caller);
    }

    @Override
    public void load(LookupContext lookups, List<Key> keys, BiConsumer<Key, LookupResult> sink) {
        Future<Void> verified =
                carriesToken ? lookups.caller().identity().verify(lookups.context()) : Future.succeededFuture();
        if (verified.isComplete()) {
            new Load(lookups, scope(lookups.caller()), true, sink).start(keys);
        } else {
            verified.onComplete(done -> {
                if (!lookups.cancellation().isCancelled()) {
                    load(lookups, keys, sink);
                }
            });
        }
    }

    @Override
    public Function<Key, LookupResult> fallBack(LookupContext lookups, LookupResult failure) {
        Load late = new Load(lookups, scope(lookups.caller()), false, (key, found) -> {});
        return key -> late.orStale(key, failure);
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

    /** The loaders that may hold this one's lists, whole or cut. A cut loader may be in use after its eviction. */
    private Stream<CachingLoader> everyForm() {
        CachingLoader uncut = whole == null ? this : whole;
        return Stream.concat(Stream.of(this, uncut), uncut.cutLoaders.asMap().values().stream())
                .distinct();
    }

    /** Removes a caller's entries, here and from the remote cache. */
    private void remove(Caller caller, List<Key> keys) {
        Digest scope = scope(caller);
        keys.forEach(key -> cache.remove(new EntityCache.Id(scope, key)));
        RemoteCache remote = cache.remote();
        if (remote != null) {
            new RemoteCacheRead(remote, resource, entityIds, scope, clock).write(Map.of(), keys);
        }
    }

    private boolean isCurrent(long stamp, Key key) {
        return cache.isUpToDate() && generations.isCurrent(stamp, entityIds.apply(key));
    }

    private static boolean isOutage(LookupResult found) {
        return found.failure() != null && !found.exhausted() && found.failure().status() >= 502;
    }

    private static boolean saysNothingOfTheEntity(LookupResult found) {
        return isOutage(found)
                || found.exhausted()
                || (found.failure() != null && found.failure().status() == 429);
    }

    /** One request's load of some keys: from the local cache, then the remote one, and then the service. */
    private final class Load implements SingleFlight.Store {
        private final LookupContext lookups;
        private final Digest scope;
        /** A renewal is a load too, and it needs fresh results. */
        private final boolean acceptsExpired;

        private final BiConsumer<Key, LookupResult> sink;
        /** A whole list serves for its first rows too, and a list that was not cut is stored as a whole one too. */
        private final @Nullable Load ofWholeLists;

        private @Nullable RemoteCacheRead remoteRead;

        Load(LookupContext lookups, Digest scope, boolean acceptsExpired, BiConsumer<Key, LookupResult> sink) {
            this.lookups = lookups;
            this.scope = scope;
            this.acceptsExpired = acceptsExpired;
            this.sink = sink;
            this.ofWholeLists =
                    whole == null ? null : whole.new Load(lookups, whole.scope(lookups.caller()), false, sink);
        }

        void start(List<Key> keys) {
            RemoteCache remote = cache.remote();
            List<Key> missing = serveCached(keys, remote == null);
            if (remote == null || missing.isEmpty()) {
                fetch(missing);
                return;
            }
            long stamp = generations.stamp();
            remoteRead = new RemoteCacheRead(remote, resource, entityIds, scope, clock);
            remoteRead.read(lookups.context(), missing).onSuccess(shared -> {
                if (!lookups.cancellation().isCancelled()) {
                    shared.forEach((key, stored) -> storeIfFresher(key, stored, stamp));
                    fetch(serveCached(missing, true));
                }
            });
        }

        /** Gives the sink the keys that the local cache can serve at once, and returns the others. */
        private List<Key> serveCached(List<Key> keys, boolean countMisses) {
            boolean upToDate = cache.isUpToDate();
            long now = clock.nanos();
            List<Key> missing = new ArrayList<>();
            Map<Key, CacheEntry> toRenew = Map.of();
            int stale = 0;
            LookupResult[] served = new LookupResult[keys.size()];
            for (int i = 0; i < served.length; i++) {
                CacheEntry entry = upToDate ? entry(keys.get(i)) : null;
                if (entry != null && now - entry.freshUntil() < 0) {
                    served[i] = entry.found();
                } else if (entry != null && acceptsExpired && rules.mayServeWhileRevalidating(entry, now)) {
                    served[i] = entry.found().asStale();
                    toRenew = stale++ == 0 ? new LinkedHashMap<>() : toRenew;
                    if (entry.beginRenewal()) {
                        toRenew.put(keys.get(i).compact(), entry);
                    }
                } else {
                    missing.add(keys.get(i));
                }
            }
            // These are counted first, because the last key given to the sink may end the request.
            int hits = keys.size() - missing.size() - stale;
            lookups.stats().countCacheRead(resource, hits, stale + (countMisses ? missing.size() : 0), stale);
            if (!toRenew.isEmpty()) {
                renew(toRenew);
            }
            for (int i = 0; i < served.length; i++) {
                if (served[i] != null) {
                    sink.accept(keys.get(i), served[i]);
                }
            }
            return missing;
        }

        /** Loads expired entries again with this request's credentials, without making the request wait. */
        private void renew(Map<Key, CacheEntry> expired) {
            LookupContext background = lookups.background().get();
            background.cancellation().onCancel(() -> expired.values().forEach(CacheEntry::endRenewal));
            new Load(background, scope, false, (key, found) -> {
                        CacheEntry renewed = expired.remove(key);
                        if (renewed != null) {
                            renewed.endRenewal();
                        }
                        if (expired.isEmpty()) {
                            background.cancellation().cancel();
                        }
                    })
                    .start(List.copyOf(expired.keySet()));
        }

        private void storeIfFresher(Key key, RemoteCacheRead.Stored shared, long stamp) {
            CacheEntry own = entry(key);
            if ((own == null || own.freshUntil() - shared.freshUntil() < 0) && isCurrent(stamp, key)) {
                put(key, shared.found(), shared.freshUntil(), stamp);
            }
        }

        private void fetch(List<Key> keys) {
            if (!keys.isEmpty()) {
                singleFlight.load(lookups, scope, keys, this, (key, found) -> sink.accept(key, orStale(key, found)));
            }
        }

        private @Nullable CacheEntry entry(Key key) {
            CacheEntry entry = cache.get(new EntityCache.Id(scope, key));
            CacheEntry own = entry != null && entry.isCurrent() ? entry : null;
            CacheEntry uncut = ofWholeLists == null ? null : ofWholeLists.entry(key);
            return own == null || (uncut != null && uncut.freshUntil() - own.freshUntil() > 0) ? uncut : own;
        }

        private CacheEntry put(Key key, LookupResult found, long freshUntil, long stamp) {
            Key compact = key.compact();
            CacheEntry entry = new CacheEntry(
                    found, rules.lifetime(found, freshUntil), generations, entityIds.apply(compact), stamp);
            cache.put(new EntityCache.Id(scope, compact), entry);
            return entry;
        }

        /** Returns the entry that may stand in for a failure, or else the result itself. */
        LookupResult orStale(Key key, LookupResult found) {
            CacheEntry entry = isOutage(found) && cache.isUpToDate() ? entry(key) : null;
            if (entry == null) {
                return found;
            }
            long now = clock.nanos();
            if (now - entry.freshUntil() < 0) {
                return entry.found();
            }
            if (!rules.mayServeOnError(entry, now)) {
                return found;
            }
            lookups.stats().countCacheRead(resource, 0, 0, 1);
            return entry.found().asStale();
        }

        @Override
        public @Nullable LookupResult revalidatable(Key key) {
            CacheEntry entry = cache.isUpToDate() ? entry(key) : null;
            return entry != null && entry.found().etag() != null && clock.nanos() - entry.keptUntil() < 0
                    ? entry.found()
                    : null;
        }

        @Override
        public void store(Map<Key, LookupResult> results, long stamp) {
            List<Key> gone = storeOwn(results, stamp);
            if (ofWholeLists != null) {
                Map<Key, LookupResult> uncut = new HashMap<>(results);
                uncut.values().removeIf(found -> found.rows().size() == firstRows);
                ofWholeLists.storeOwn(uncut, stamp);
            }
            if (!gone.isEmpty() && rules.servesStale()) {
                everyForm().forEach(form -> form.remove(lookups.caller(), gone));
            }
        }

        /** Stores or removes the entries of this loader alone, and returns the keys of those that it removed. */
        private List<Key> storeOwn(Map<Key, LookupResult> results, long stamp) {
            Map<Key, CacheEntry> stored = new HashMap<>();
            List<Key> gone = new ArrayList<>();
            results.forEach((key, found) -> {
                if (saysNothingOfTheEntity(found)) {
                    return;
                }
                Freshness freshness = found.freshness();
                if (freshness == null
                        || found.absence() != null
                        || (found.rows().isEmpty() && !cachesEmptyLists)
                        || !rules.mayStore(freshness)) {
                    // What is gone, or no longer the caller's to see, must not come back as a stale entry.
                    cache.remove(new EntityCache.Id(scope, key));
                    gone.add(key);
                } else if (isCurrent(stamp, key)) {
                    stored.put(key, put(key, found, rules.freshUntil(freshness, clock.nanos()), stamp));
                }
            });
            if (remoteRead != null) {
                remoteRead.write(stored, List.of());
            }
            return gone;
        }
    }
}
