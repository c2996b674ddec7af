package dev.inlay.internal.cache;

import dev.inlay.json.Key;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * When one resource's entries were last dropped.
 *
 * <p>Nothing is searched for or removed. Each load takes a stamp before it begins, and what it fetched counts only
 * while no drop has come after that stamp. So a write also drops the loads in flight.
 */
public final class Generations {
    private static final int STRIPES = 256;
    private static final long NEVER_COUNTS = -1;

    private final AtomicLong clock = new AtomicLong();
    private final AtomicLongArray ids = new AtomicLongArray(STRIPES);
    private final AtomicLong all = new AtomicLong();
    private final BooleanSupplier subscribed;

    /** A load that begins while this replica is not {@code hearing} the others' drops never counts. */
    Generations(BooleanSupplier subscribed) {
        this.subscribed = subscribed;
    }

    public long stamp() {
        // In this order: hearing ends first, and then all is dropped.
        long now = clock.get();
        return subscribed.getAsBoolean() ? now : NEVER_COUNTS;
    }

    /** Whether a load with this stamp still counts; {@code id} is its key if it was by id. */
    public boolean holds(long stamp, @Nullable Key id) {
        return id == null ? stamp == clock.get() : stamp >= all.get() && stamp >= ids.get(stripe(id));
    }

    void invalidateAll() {
        all.accumulateAndGet(clock.incrementAndGet(), Math::max);
    }

    /** Drops an entity, all lists, since any may hold it, and the few other entities in its stripe. */
    void invalidate(Key id) {
        ids.accumulateAndGet(stripe(id), clock.incrementAndGet(), Math::max);
    }

    private static int stripe(Key id) {
        return id.hashCode() & (STRIPES - 1);
    }
}
