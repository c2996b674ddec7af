package dev.inlay.gateway.support;

import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import io.vertx.core.Context;
import java.time.Duration;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;

/** The real clock, which a test can also move forward at once. Tests set long times, and skip them. */
public final class TestClock implements Clock {
    private final AtomicLong skipped = new AtomicLong();
    private final Set<Pending> pending = ConcurrentHashMap.newKeySet();

    private final class Pending {
        final Context context = EventLoops.current();
        final long due;
        final Runnable task;
        Timer real;

        Pending(long due, Runnable task) {
            this.due = due;
            this.task = task;
        }

        void fire() {
            if (pending.remove(this)) {
                task.run();
            }
        }
    }

    @Override
    public long nanos() {
        return System.nanoTime() + skipped.get();
    }

    @Override
    public long epochMillis() {
        return System.currentTimeMillis() + skipped.get() / 1_000_000;
    }

    @Override
    public Timer after(long nanos, Runnable task) {
        Pending alarm = new Pending(nanos() + nanos, task);
        pending.add(alarm);
        alarm.real = SYSTEM.after(nanos, alarm::fire);
        return () -> {
            pending.remove(alarm);
            alarm.real.cancel();
        };
    }

    /** Moves the clock, and returns once the alarms that fell due have run. */
    public void skip(Duration duration) {
        skipped.addAndGet(duration.toNanos());
        long now = nanos();
        for (Pending alarm : pending.stream()
                .filter(each -> each.due <= now)
                .sorted(Comparator.comparingLong(each -> each.due))
                .toList()) {
            CompletableFuture<Void> ran = new CompletableFuture<>();
            try {
                alarm.context.runOnContext(ignored -> {
                    try {
                        alarm.fire();
                    } finally {
                        ran.complete(null);
                    }
                });
                ran.join();
            } catch (RejectedExecutionException gatewayClosed) {
                pending.remove(alarm);
            }
        }
    }
}
