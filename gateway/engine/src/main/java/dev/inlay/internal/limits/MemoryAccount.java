package dev.inlay.internal.limits;

import dev.inlay.spi.Problem;

/**
 * One request's share of the {@link MemoryBudget}. Code charges it before it allocates, and closing it releases all
 * that was charged. A closed account counts nothing, because a shared call may outlive the request that began it.
 */
public final class MemoryAccount {
    private final MemoryBudget budget;
    private final long limit;
    private long held;
    private boolean closed;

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
     * @throws LimitExceeded if they do not fit in {@code max-buffered}
     */
    public synchronized void charge(long bytes) {
        if (closed) {
            return;
        }
        if (!budget.tryReserve(bytes, limit)) {
            throw new LimitExceeded(new Problem(
                            503, "The gateway holds too much in memory (max-buffered, " + limit + " bytes); try again")
                    .withHeader("Retry-After", "1"));
        }
        held += bytes;
    }

    public void release(long bytes) {
        charge(-bytes);
    }

    public synchronized void close() {
        if (!closed) {
            closed = true;
            budget.release(held);
        }
    }
}
