package dev.inlay.internal.limits;

import dev.inlay.spi.Problem;
import java.util.List;
import java.util.stream.Stream;

/**
 * One request's share of the {@link MemoryBudget}. Code charges it before it allocates, and closing it releases all
 * that was charged.
 *
 * <p>A shared call may outlive the request that began it. A closed account therefore still refuses what would not fit,
 * but adds nothing to the budget, since nobody would release it.
 */
public final class MemoryAccount {
    /** An account that holds more than this fraction of the limit is large. */
    private static final int LARGE_FRACTION = 64;

    /** Large accounts leave this fraction of the limit free, so that they cannot lock the usual requests out. */
    private static final int RESERVED_FRACTION = 16;

    private final MemoryBudget budget;
    private final long limit;
    private long held;
    private boolean closed;
    private List<Runnable> onClose = List.of();

    MemoryAccount(MemoryBudget budget, long limit) {
        this.budget = budget;
        this.limit = limit;
    }

    /** An account outside any budget, for work that has a bound of its own. */
    public static MemoryAccount unlimited() {
        return new MemoryBudget().openAccount(Long.MAX_VALUE);
    }

    /**
     * Charges bytes that are about to be allocated. A negative number releases them.
     *
     * @throws LimitExceeded if they do not fit in {@code max-buffered}. It has {@code Retry-After} only if they would
     *     fit once other requests have ended.
     */
    public synchronized void charge(long bytes) {
        if (tryCharge(bytes)) {
            return;
        }
        throw new LimitExceeded(
                held + bytes > ceiling(held + bytes)
                        ? new Problem(
                                503, "The request needs more memory than max-buffered allows, " + limit + " bytes")
                        : new Problem(
                                        503,
                                        "The gateway holds too much in memory (max-buffered, " + limit
                                                + " bytes); try again")
                                .withHeader("Retry-After", "1"));
    }

    /** Charges the bytes if they fit, and says whether they did. */
    public synchronized boolean tryCharge(long bytes) {
        long ceiling = ceiling(held + bytes);
        boolean fits =
                closed ? bytes <= 0 || budget.held() + held + bytes <= ceiling : budget.tryReserve(bytes, ceiling);
        if (fits) {
            held += bytes;
        }
        return fits;
    }

    /**
     * Charges for an array that is about to be copied into one of another length. Both must fit at once, which also
     * keeps arrays small enough for a fragmented heap.
     */
    public synchronized void resize(long from, long to) {
        charge(to);
        release(from);
    }

    /** The same if both fit, and says whether they did. */
    public synchronized boolean tryResize(long from, long to) {
        return tryCharge(to) && tryCharge(-from);
    }

    private long ceiling(long holding) {
        return holding > limit / LARGE_FRACTION ? limit - limit / RESERVED_FRACTION : limit;
    }

    public synchronized long held() {
        return held;
    }

    public void release(long bytes) {
        charge(-bytes);
    }

    /** Opens a share of what streams may hold. It is apart from this account, and may outlive it. */
    public StreamBudget.Share openStream(StreamBudget.Kind kind, Runnable cut) {
        return budget.streams().open(kind, limit, cut);
    }

    /** Runs a task when the account is closed, or now if it is. */
    public synchronized void onClose(Runnable task) {
        if (closed) {
            task.run();
        } else {
            onClose = Stream.concat(onClose.stream(), Stream.of(task)).toList();
        }
    }

    public synchronized void close() {
        if (!closed) {
            closed = true;
            budget.release(held);
            held = 0;
            onClose.forEach(Runnable::run);
        }
    }
}
