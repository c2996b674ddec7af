package dev.inlay.gateway.internal.redis;

import dev.inlay.internal.limits.Clock;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Holds a write's answer back until the other replicas have dropped too, so that its caller's next read sees it on any.
 *
 * <p>Redis counts a dead subscriber for minutes. So as many as stayed silent last time are not waited for.
 */
final class InvalidationAcks {
    private static final class Awaited {
        final Promise<Void> done;
        int subscribers = Integer.MAX_VALUE;
        int received;
        Clock.Timer alarm = Clock.Timer.NONE;

        Awaited(Promise<Void> done) {
            this.done = done;
        }
    }

    private final Clock time;
    private final long patience;
    private final Map<Long, Awaited> awaited = new HashMap<>();
    private int silent;

    InvalidationAcks(Clock time, Duration patience) {
        this.time = time;
        this.patience = patience.toNanos();
    }

    /** A notice is about to be sent. {@code unanswered} runs if Redis itself does not reply in time. */
    void expect(long number, Promise<Void> done, Runnable unanswered) {
        Awaited notice = new Awaited(done);
        awaited.put(number, notice);
        notice.alarm = time.after(patience, () -> {
            awaited.remove(number);
            if (notice.subscribers == Integer.MAX_VALUE) {
                unanswered.run();
            } else {
                silent = notice.subscribers - notice.received;
            }
            done.tryComplete();
        });
    }

    void published(long number, int subscribers) {
        Awaited notice = awaited.get(number);
        if (notice != null) {
            notice.subscribers = subscribers;
            settle(number, notice);
        }
    }

    void received(long number) {
        Awaited notice = awaited.get(number);
        if (notice == null) {
            silent = Math.max(0, silent - 1);
        } else {
            notice.received++;
            settle(number, notice);
        }
    }

    /** Lets every write go on, since no receipt will come. */
    void release() {
        List<Awaited> all = List.copyOf(awaited.values());
        awaited.clear();
        for (Awaited notice : all) {
            notice.alarm.cancel();
            notice.done.tryComplete();
        }
    }

    private void settle(long number, Awaited notice) {
        if (notice.received >= notice.subscribers) {
            silent = 0;
            awaited.remove(number);
            notice.alarm.cancel();
        }
        if (notice.received >= notice.subscribers - silent) {
            notice.done.tryComplete();
        }
    }
}
