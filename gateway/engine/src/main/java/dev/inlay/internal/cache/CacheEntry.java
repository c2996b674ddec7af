package dev.inlay.internal.cache;

import dev.inlay.json.Key;
import org.jspecify.annotations.Nullable;

/** One key's result in the local cache, with its lifetime and its place among its resource's invalidations. */
public final class CacheEntry {
    /**
     * When an entry's uses end, on the engine's clock.
     *
     * @param staleUntil when it can no longer be served stale
     * @param keptUntil when it can no longer be revalidated either
     */
    public record Lifetime(long freshUntil, long staleUntil, long keptUntil) {}

    private final LookupResult found;
    private final long freshUntil;
    private final long staleUntil;
    private final long keptUntil;
    private final Generations generations;
    private final @Nullable Key id;
    private volatile long stamp;
    private boolean renewing;

    /** {@code stamp} is from before its load began, and {@code id} names its entity if the lookup was by id. */
    public CacheEntry(LookupResult found, Lifetime lifetime, Generations generations, @Nullable Key id, long stamp) {
        this.found = found;
        this.freshUntil = lifetime.freshUntil;
        this.staleUntil = lifetime.staleUntil;
        this.keptUntil = lifetime.keptUntil;
        this.generations = generations;
        this.id = id;
        this.stamp = stamp;
    }

    public LookupResult found() {
        return found;
    }

    public long freshUntil() {
        return freshUntil;
    }

    long staleUntil() {
        return staleUntil;
    }

    public long keptUntil() {
        return keptUntil;
    }

    /** Whether no invalidation has reached it. */
    public boolean isCurrent() {
        return generations.isCurrent(stamp, id);
    }

    /** Moves its stamp up to the present if it is still current, and returns whether it is. */
    boolean restamp() {
        long present = generations.stamp();
        if (!isCurrent()) {
            return false;
        }
        if (present > stamp) {
            stamp = present;
        }
        return true;
    }

    /** Returns true to one request at a time, which must then renew the entry and call {@link #endRenewal}. */
    public synchronized boolean beginRenewal() {
        boolean first = !renewing;
        renewing = true;
        return first;
    }

    public synchronized void endRenewal() {
        renewing = false;
    }
}
