package dev.inlay.internal.cache;

import dev.inlay.json.Key;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Records when one resource's cache entries were last invalidated. Invalidation searches for nothing and removes
 * nothing. Each load takes a stamp before it begins, and its result is current only while no invalidation has come
 * after that stamp. So a write also invalidates the loads in flight.
 */
public final class Generations {
    private static final int STRIPES = 256;
    private static final long NEVER_CURRENT = -1;

    private final AtomicLong clock = new AtomicLong();
    private final AtomicLongArray ids = new AtomicLongArray(STRIPES);
    private final AtomicLong all = new AtomicLong();
    private final BooleanSupplier subscribed;

    /**
     * A load that begins while this replica is not subscribed to the other replicas' invalidations is never current.
     */
    Generations(BooleanSupplier subscribed) {
        this.subscribed = subscribed;
    }

    public long stamp() {
        // The order matters: when a subscription is lost, the flag is cleared first, and then everything is
        // invalidated.
        long now = clock.get();
        return subscribed.getAsBoolean() ? now : NEVER_CURRENT;
    }

    /** Whether a load with this stamp is still current. {@code id} is its key if the lookup was by id. */
    public boolean isCurrent(long stamp, @Nullable Key id) {
        return id == null ? stamp == clock.get() : stamp >= all.get() && stamp >= ids.get(stripe(id));
    }

    void invalidateAll() {
        all.accumulateAndGet(clock.incrementAndGet(), Math::max);
    }

    /** Invalidates an entity, the few other entities in its stripe, and all lists, because any list may hold it. */
    void invalidate(Key id) {
        ids.accumulateAndGet(stripe(id), clock.incrementAndGet(), Math::max);
    }

    private static int stripe(Key id) {
        return id.hashCode() & (STRIPES - 1);
    }
}
