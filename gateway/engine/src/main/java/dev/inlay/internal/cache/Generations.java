package dev.inlay.internal.cache;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Key;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Records when one resource's cache entries were last invalidated. Invalidation searches for nothing and removes
 * nothing. Each load takes a stamp before it begins, and its result is current only while no invalidation has come
 * after that stamp. So a write also invalidates the loads in flight.
 *
 * <p>Only the latest invalidations by id are remembered, and whatever is stamped before a forgotten one is invalid.
 * That seldom costs an entry, because each {@linkplain EntityCache#sweep sweep} gives the current ones a new stamp.
 */
public final class Generations {
    static final int REMEMBERED_IDS = 4096;

    private static final long NEVER_CURRENT = -1;

    private record InvalidatedId(int hash, long generation) {}

    /** Ids are known by their hash codes, so that long ones take no more memory. */
    private final Map<Integer, Long> ids = new ConcurrentHashMap<>();

    private final Queue<InvalidatedId> oldestFirst = new ArrayDeque<>();
    private final BooleanSupplier subscribed;
    /** It advances only after an invalidation is recorded, so a stamp covers every invalidation up to it. */
    private volatile long generation;

    private volatile long all;

    /**
     * A load that begins while this replica is not subscribed to the other replicas' invalidations is never current.
     */
    Generations(BooleanSupplier subscribed) {
        this.subscribed = subscribed;
    }

    public long stamp() {
        // The order matters: when a subscription is lost, the flag is cleared first, and then everything is
        // invalidated.
        long now = generation;
        return subscribed.getAsBoolean() ? now : NEVER_CURRENT;
    }

    /** Whether a load with this stamp is still current. {@code id} names its entity if the lookup was by id. */
    public boolean isCurrent(long stamp, @Nullable Key id) {
        if (stamp == generation) {
            return true;
        }
        // An id is forgotten only after 'all' has been raised, so they are read in the opposite order.
        return id != null && stamp >= ids.getOrDefault(id.hashCode(), 0L) && stamp >= all;
    }

    synchronized void invalidateAll() {
        long next = generation + 1;
        all = next;
        ids.clear();
        oldestFirst.clear();
        generation = next;
    }

    /** Invalidates these entities, and all lists, because any list may hold them. */
    synchronized void invalidate(List<Key> entities) {
        long next = generation + 1;
        for (Key id : entities) {
            ids.put(id.hashCode(), next);
            oldestFirst.add(new InvalidatedId(id.hashCode(), next));
        }
        while (oldestFirst.size() > REMEMBERED_IDS) {
            InvalidatedId forgotten = requireNonNull(oldestFirst.poll());
            long horizon = Math.max(all, forgotten.generation);
            all = horizon;
            ids.remove(forgotten.hash, forgotten.generation);
        }
        generation = next;
    }
}
