package dev.inlay.internal.limits;

import java.util.concurrent.atomic.AtomicLong;

/** Counts the bytes that all requests together hold in memory, against {@code max-buffered}. */
public final class MemoryBudget {
    private final AtomicLong held = new AtomicLong();
    private final StreamBudget streams = new StreamBudget(this);

    StreamBudget streams() {
        return streams;
    }

    public long held() {
        return held.get();
    }

    /** Opens an account for one request, whose charges are refused when they would take the total past the limit. */
    public MemoryAccount openAccount(long limit) {
        return new MemoryAccount(this, limit);
    }

    /** Adds bytes to the total unless that would pass the limit, and says whether it did. */
    boolean tryReserve(long bytes, long limit) {
        if (held.addAndGet(bytes) > limit && bytes > 0) {
            held.addAndGet(-bytes);
            return false;
        }
        return true;
    }

    void release(long bytes) {
        held.addAndGet(-bytes);
    }
}
