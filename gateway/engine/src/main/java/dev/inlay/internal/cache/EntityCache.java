package dev.inlay.internal.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import io.vertx.core.Future;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The local cache of lookup results, for all resources and callers, within {@code cache.max-size}. It outlives reloads.
 */
public final class EntityCache implements RemoteCache.Listener {
    private static final int ENTRY_OVERHEAD = 400;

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

    /** An entry; its times are on the clock of {@link Clock}. */
    public record Entry(LookupResult found, long stamp, long freshUntil, long keptUntil) {}

    private final Cache<Id, Entry> entries;
    private final Map<String, Generations> generations = new ConcurrentHashMap<>();
    private final @Nullable RemoteCache remote;
    private final Clock clock;
    private volatile boolean subscribed;

    /** With a remote cache, nothing is stored until that has been opened with this as its listener. */
    public EntityCache(long maxSize, Clock clock, @Nullable RemoteCache remote) {
        this.remote = remote;
        this.clock = clock;
        this.subscribed = remote == null;
        entries = Caffeine.newBuilder()
                .maximumWeight(maxSize)
                .weigher(EntityCache::weight)
                .executor(Runnable::run)
                .build();
    }

    private static int weight(Id id, Entry entry) {
        long rows = entry.found.rows().stream().mapToLong(Json::weight).sum();
        return (int) Math.min(Integer.MAX_VALUE, ENTRY_OVERHEAD + 2L * id.key.length() + rows);
    }

    /** Frees the entries that have expired. Readers check for themselves; Caffeine's expiry reads the clock for each key. */
    public void sweep() {
        long now = clock.nanos();
        entries.asMap().values().removeIf(entry -> now - entry.keptUntil >= 0);
    }

    public void resize(long maxSize) {
        entries.policy().eviction().orElseThrow().setMaximum(maxSize);
    }

    /** Invalidates, for every caller, all entries of these resources, or only those that may hold one entity. */
    public Future<Void> invalidate(Collection<String> resources, @Nullable Key id) {
        // The remote cache goes first, so that no load with a new stamp can still read an old entry there.
        Future<Void> everywhere =
                remote == null || resources.isEmpty() ? Future.succeededFuture() : remote.invalidate(resources, id);
        invalidated(resources, id);
        return everywhere;
    }

    @Override
    public void invalidated(Collection<String> resources, @Nullable Key id) {
        for (String resource : resources) {
            if (id == null) {
                generations(resource).invalidateAll();
            } else {
                generations(resource).invalidate(id);
            }
        }
    }

    @Override
    public void subscribed(boolean isSubscribed) {
        subscribed = isSubscribed;
        if (!isSubscribed) {
            generations.values().forEach(Generations::invalidateAll);
        }
    }

    public @Nullable RemoteCache remote() {
        return remote;
    }

    public Generations generations(String resource) {
        return generations.computeIfAbsent(resource, name -> new Generations(() -> subscribed));
    }

    public @Nullable Entry get(Id id) {
        return entries.getIfPresent(id);
    }

    public void put(Id id, Entry entry) {
        entries.put(id, entry);
    }

    public void remove(Id id) {
        entries.invalidate(id);
    }
}
