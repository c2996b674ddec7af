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

/** Answers from the cache what it can, for this caller alone, and keeps what the rest gives. */
final class CachingLoader implements Loader {
    private final String resource;
    private final Resource.Caching rules;
    private final boolean byId;
    private final boolean emptyIsAnAnswer;
    private final BatchLoader source;
    private final EntityCache cache;
    private final Generations generations;
    private final Clock time;
    private final Digest fingerprint;
    private final SingleFlight calls;

    /** With {@code emptyIsAnAnswer}, no rows are an empty list, which is kept, and not an absent entity, which is not. */
    CachingLoader(
            Resource resource,
            Lookup lookup,
            boolean emptyIsAnAnswer,
            BatchLoader source,
            EntityCache cache,
            Clock time) {
        this.resource = resource.name();
        this.rules = requireNonNull(resource.cache());
        this.byId = lookup.isOn(resource.id()) && resource.id().size() == 1;
        this.emptyIsAnAnswer = emptyIsAnAnswer;
        this.source = source;
        this.cache = cache;
        this.generations = cache.generations(resource.name());
        this.time = time;
        this.fingerprint = source.fingerprint();
        this.calls = new SingleFlight(source, generations, this::holds);
    }

    @Override
    public boolean isPersonal(Caller caller) {
        return source.isPersonal(caller);
    }

    @Override
    public void load(LookupContext fanout, List<Key> keys, BiConsumer<Key, LookupResult> sink) {
        Digest scope = scope(fanout.caller());
        RemoteCache second = cache.second();
        List<Key> missing = tellFresh(fanout, scope, keys, Map.of(), second == null, sink);
        if (missing.isEmpty()) {
            return;
        }
        if (second == null) {
            fetch(fanout, scope, missing, null, sink);
            return;
        }
        RemoteCacheRead look = new RemoteCacheRead(second, resource, byId, scope, time);
        look.read(fanout.context(), missing, generations.stamp()).onSuccess(shared -> {
            if (!fanout.cancellation().isCancelled()) {
                fetch(fanout, scope, tellFresh(fanout, scope, missing, shared, true, sink), look, sink);
            }
        });
    }

    /** Tells the sink of the keys that are fresh here or among {@code shared}, and gives the others. */
    private List<Key> tellFresh(
            LookupContext fanout,
            Digest scope,
            List<Key> keys,
            Map<Key, EntityCache.Entry> shared,
            boolean lastLook,
            BiConsumer<Key, LookupResult> sink) {
        long now = time.nanos();
        List<Key> missing = new ArrayList<>();
        LookupResult[] hits = new LookupResult[keys.size()];
        for (int i = 0; i < hits.length; i++) {
            EntityCache.Entry entry =
                    shared.isEmpty() ? entry(scope, keys.get(i)) : later(scope, keys.get(i), shared.get(keys.get(i)));
            if (entry != null && now - entry.freshUntil() < 0) {
                hits[i] = entry.found();
            } else {
                missing.add(keys.get(i));
            }
        }
        // Counted first, since the last key that the sink hears of may end the request.
        fanout.stats().countCacheRead(resource, keys.size() - missing.size(), lastLook ? missing.size() : 0, 0);
        for (int i = 0; i < hits.length; i++) {
            if (hits[i] != null) {
                sink.accept(keys.get(i), hits[i]);
            }
        }
        return missing;
    }

    /** This replica's entry; or the second level's, which it then keeps, if that stays fresh for longer. */
    private EntityCache.@Nullable Entry later(Digest scope, Key key, EntityCache.@Nullable Entry shared) {
        EntityCache.Entry own = entry(scope, key);
        if (shared == null
                || !holds(shared.stamp(), key)
                || (own != null && own.freshUntil() - shared.freshUntil() >= 0)) {
            return own;
        }
        cache.put(new EntityCache.Id(scope, key.compact()), shared);
        return shared;
    }

    private void fetch(
            LookupContext fanout,
            Digest scope,
            List<Key> keys,
            @Nullable RemoteCacheRead look,
            BiConsumer<Key, LookupResult> sink) {
        if (!keys.isEmpty()) {
            calls.load(
                    fanout,
                    scope,
                    keys,
                    (results, stamp) -> keep(scope, results, stamp, look),
                    (key, found) -> sink.accept(key, orStale(fanout, scope, key, found)));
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

    private boolean holds(long stamp, Key key) {
        return generations.holds(stamp, byId ? key : null);
    }

    private EntityCache.@Nullable Entry entry(Digest scope, Key key) {
        EntityCache.Entry entry = cache.get(new EntityCache.Id(scope, key));
        return entry != null && holds(entry.stamp(), key) ? entry : null;
    }

    private LookupResult orStale(LookupContext fanout, Digest scope, Key key, LookupResult found) {
        EntityCache.Entry entry = isOutage(found) && !rules.staleIfError().isZero() ? entry(scope, key) : null;
        if (entry == null || time.nanos() - entry.keptUntil() >= 0) {
            return found;
        }
        fanout.stats().countCacheRead(resource, 0, 0, 1);
        return entry.found().asStale();
    }

    private static boolean isOutage(LookupResult found) {
        return found.failure() != null && !found.exhausted() && found.failure().status() >= 502;
    }

    private void keep(Digest scope, Map<Key, LookupResult> results, long stamp, @Nullable RemoteCacheRead look) {
        Map<Key, EntityCache.Entry> kept = new HashMap<>();
        List<Key> gone = new ArrayList<>();
        results.forEach((key, found) -> {
            if (saysNothingOfTheEntity(found)) {
                return;
            }
            Freshness freshness = found.freshness();
            if (freshness == null
                    || found.absence() != null
                    || (found.rows().isEmpty() && !emptyIsAnAnswer)
                    || !mayKeep(freshness)) {
                // What is gone, or no longer the caller's to see, must not come back as a stale entry.
                cache.remove(new EntityCache.Id(scope, key));
                gone.add(key);
            } else if (holds(stamp, key)) {
                EntityCache.Entry entry = entryOf(found, freshness, stamp);
                cache.put(new EntityCache.Id(scope, key.compact()), entry);
                kept.put(key, entry);
            }
        });
        if (look != null) {
            look.write(kept, rules.staleIfError().isZero() ? List.of() : gone);
        }
    }

    private static boolean saysNothingOfTheEntity(LookupResult found) {
        return isOutage(found)
                || found.exhausted()
                || (found.failure() != null && found.failure().status() == 429);
    }

    private EntityCache.Entry entryOf(LookupResult found, Freshness freshness, long stamp) {
        long now = time.nanos();
        long ttl = rules.ttl().toNanos();
        long freshUntil = now + (rules.ignoreHeaders() ? ttl : Math.min(ttl, freshness.nanosLeft(rules.shared(), now)));
        long stale = freshness.mustRevalidate() && !rules.ignoreHeaders()
                ? 0
                : rules.staleIfError().toNanos();
        return new EntityCache.Entry(found, stamp, freshUntil, freshUntil + stale);
    }

    private boolean mayKeep(Freshness freshness) {
        return rules.ignoreHeaders()
                || !(freshness.noStore()
                        || freshness.noCache()
                        || (freshness.isPrivate() && rules.shared())
                        || freshness.vary().contains("*"));
    }
}
