package dev.inlay.internal.limits;

import dev.inlay.spi.Problem;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** What all requests together hold in memory, against {@code max-buffered}. */
public final class MemoryBudget {
    private final AtomicLong held = new AtomicLong();

    public long held() {
        return held.get();
    }

    /** Opens one request's share. */
    public Account account(long limit) {
        return new Account(limit);
    }

    /** One request's share. Accepting bytes throws {@link LimitExceeded} past the limit. */
    public final class Account implements LongConsumer {
        private final long limit;
        private long own;
        private boolean closed;

        private Account(long limit) {
            this.limit = limit;
        }

        /** Once closed it counts nothing: a shared call may outlive the request that began it. */
        @Override
        public synchronized void accept(long bytes) {
            if (closed) {
                return;
            }
            if (held.addAndGet(bytes) > limit && bytes > 0) {
                held.addAndGet(-bytes);
                throw new LimitExceeded(new Problem(
                                503,
                                "The gateway holds too much in memory (max-buffered, " + limit + " bytes); try again")
                        .withHeader("Retry-After", "1"));
            }
            own += bytes;
        }

        public synchronized void close() {
            if (!closed) {
                closed = true;
                held.addAndGet(-own);
            }
        }
    }
}
