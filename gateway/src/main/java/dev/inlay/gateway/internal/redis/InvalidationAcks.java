package dev.inlay.gateway.internal.redis;

import dev.inlay.internal.limits.Clock;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Delays a write's response until the other replicas have acknowledged its invalidation, so that the caller's next read
 * sees the write on any replica.
 *
 * <p>Redis keeps counting a dead subscriber for minutes. If some subscribers did not acknowledge the last message, the
 * next write therefore waits for that many fewer acknowledgements.
 */
final class InvalidationAcks {
    private static final class Pending {
        final Promise<Void> done;
        int subscribers = Integer.MAX_VALUE;
        int received;
        Clock.Timer timer = Clock.Timer.NONE;

        Pending(Promise<Void> done) {
            this.done = done;
        }
    }

    private final Clock clock;
    private final long timeout;
    private final Map<Long, Pending> pending = new HashMap<>();
    private int unresponsive;

    InvalidationAcks(Clock clock, Duration timeout) {
        this.clock = clock;
        this.timeout = timeout.toNanos();
    }

    /**
     * Registers a message that is about to be sent. {@code onRedisTimeout} runs if Redis itself does not reply in time.
     */
    void expect(long number, Promise<Void> done, Runnable onRedisTimeout) {
        Pending message = new Pending(done);
        pending.put(number, message);
        message.timer = clock.after(timeout, () -> {
            pending.remove(number);
            if (message.subscribers == Integer.MAX_VALUE) {
                onRedisTimeout.run();
            } else {
                unresponsive = message.subscribers - message.received;
            }
            done.tryComplete();
        });
    }

    void published(long number, int subscribers) {
        Pending message = pending.get(number);
        if (message != null) {
            message.subscribers = subscribers;
            settle(number, message);
        }
    }

    void received(long number) {
        Pending message = pending.get(number);
        if (message == null) {
            unresponsive = Math.max(0, unresponsive - 1);
        } else {
            message.received++;
            settle(number, message);
        }
    }

    /** Releases every waiting write, because no acknowledgement can arrive any more. */
    void release() {
        List<Pending> all = List.copyOf(pending.values());
        pending.clear();
        for (Pending message : all) {
            message.timer.cancel();
            message.done.tryComplete();
        }
    }

    private void settle(long number, Pending message) {
        if (message.received >= message.subscribers) {
            unresponsive = 0;
            pending.remove(number);
            message.timer.cancel();
        }
        if (message.received >= message.subscribers - unresponsive) {
            message.done.tryComplete();
        }
    }
}
