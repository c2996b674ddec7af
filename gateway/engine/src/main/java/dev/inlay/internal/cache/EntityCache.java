package dev.inlay.internal.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The local cache of lookup results, for all resources and callers, within {@code cache.max-size}. It outlives reloads.
 */
public final class EntityCache implements RemoteCache.Listener {
    private static final int ENTRY_OVERHEAD = 400;
    private static final long SWEEP_INTERVAL = Duration.ofMinutes(1).toNanos();
    private static final long CROWDED_SWEEP_INTERVAL = Duration.ofSeconds(5).toNanos();

    /** An entry's key. The scope is a digest of the lookup's settings and of the caller. */
    public record Id(Digest scope, Key key) {
        // Written out, since a record's own are slower, and these run for every key.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Id id && key.equals(id.key) && scope.isSame(id.scope);
        }

        @Override
        public int hashCode() {
            return key.hashCode() ^ (int) scope.a();
        }
    }

    private final Cache<Id, CacheEntry> entries;
    private final Map<String, Generations> generations = new ConcurrentHashMap<>();
    private final @Nullable RemoteCache remote;
    private final Clock clock;
    private final AtomicBoolean sweeping = new AtomicBoolean();
    private volatile boolean subscribed;
    private volatile boolean holdsInvalidated;
    private volatile long sweptAt;

    /** With a remote cache, nothing is stored until that has been opened with this as its listener. */
    public EntityCache(long maxSize, Clock clock, @Nullable RemoteCache remote) {
        this.remote = remote;
        this.clock = clock;
        this.subscribed = remote == null;
        this.sweptAt = clock.nanos();
        entries = Caffeine.newBuilder()
                .maximumWeight(maxSize)
                .weigher(EntityCache::weight)
                .executor(Runnable::run)
                .build();
    }

    private static int weight(Id id, CacheEntry entry) {
        long rows = entry.found().rows().stream().mapToLong(Json::weight).sum();
        String etag = entry.found().etag();
        long size = ENTRY_OVERHEAD + 2L * id.key.length() + rows + (etag == null ? 0 : etag.length());
        return (int) Math.min(Integer.MAX_VALUE, size);
    }

    /**
     * Frees the entries that were invalidated, and now and then those that have expired. In a crowded cache, that
     * includes those which are kept only for their {@code ETag}. Call it every second, off the event loop.
     *
     * <p>Readers check an entry for themselves, so this only makes space. Caffeine's own expiry would read the clock
     * for each key.
     */
    public void sweep() {
        long now = clock.nanos();
        Policy.Eviction<Id, CacheEntry> eviction = entries.policy().eviction().orElseThrow();
        boolean crowded = eviction.weightedSize().orElse(0) > eviction.getMaximum() / 10 * 9;
        boolean due = holdsInvalidated || now - sweptAt >= (crowded ? CROWDED_SWEEP_INTERVAL : SWEEP_INTERVAL);
        if (!due || !sweeping.compareAndSet(false, true)) {
            return;
        }
        try {
            holdsInvalidated = false;
            sweptAt = now;
            entries.asMap()
                    .values()
                    .removeIf(
                            entry -> now - (crowded ? entry.staleUntil() : entry.keptUntil()) >= 0 || !entry.restamp());
        } finally {
            sweeping.set(false);
        }
    }

    public void resize(long maxSize) {
        entries.policy().eviction().orElseThrow().setMaximum(maxSize);
    }

    /** Applies an invalidation here at once. The future completes when no other replica can serve those entries. */
    public Future<Void> invalidate(Invalidation invalidation) {
        // The remote cache goes first, so that no load with a new stamp can still read an old entry there.
        Future<Void> everywhere = remote == null ? Future.succeededFuture() : remote.invalidate(invalidation);
        invalidated(invalidation);
        return everywhere;
    }

    @Override
    public void invalidated(Invalidation invalidation) {
        for (String resource : invalidation.resources()) {
            List<Key> ids = invalidation.entities().get(resource);
            if (ids == null) {
                generations(resource).invalidateAll();
            } else {
                generations(resource).invalidate(ids);
            }
        }
        holdsInvalidated = true;
    }

    @Override
    public void subscribed(boolean isSubscribed) {
        subscribed = isSubscribed;
        if (!isSubscribed) {
            generations.values().forEach(Generations::invalidateAll);
            holdsInvalidated = true;
        }
    }

    /**
     * Whether every write that has returned, on any replica, has been applied here. While it has not, neither an entry
     * nor another request's call may be used. Ask this before asking whether those are current.
     */
    public boolean isUpToDate() {
        return remote == null || remote.isCurrent();
    }

    public @Nullable RemoteCache remote() {
        return remote;
    }

    public Generations generations(String resource) {
        return generations.computeIfAbsent(resource, name -> new Generations(() -> subscribed));
    }

    public @Nullable CacheEntry get(Id id) {
        return entries.getIfPresent(id);
    }

    public void put(Id id, CacheEntry entry) {
        entries.put(id, entry);
    }

    public void remove(Id id) {
        entries.invalidate(id);
    }
}
