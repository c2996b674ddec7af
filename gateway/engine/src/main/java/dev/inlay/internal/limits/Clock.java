package dev.inlay.internal.limits;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.ScheduledFuture;
import io.vertx.core.internal.ContextInternal;
import java.util.concurrent.TimeUnit;

/** The clock and the alarms. Tests put their own in, and so never sleep. */
public interface Clock {
    Clock SYSTEM = new Clock() {
        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public Timer after(long nanos, Runnable task) {
            // Straight on the event loop: a Vert.x timer costs a shared map and a close hook for every request.
            ContextInternal context = requireNonNull(ContextInternal.current(), "alarms are set on a Vert.x context");
            ScheduledFuture<?> scheduled = context.nettyEventLoop()
                    .schedule(() -> context.emit(ignored -> task.run()), nanos, TimeUnit.NANOSECONDS);
            return () -> scheduled.cancel(false);
        }
    };

    /** A task that is waiting for its time. */
    @FunctionalInterface
    interface Timer {
        Timer NONE = () -> {};

        void cancel();
    }

    /** Nanoseconds since some fixed moment. */
    long nanos();

    /** Runs a task later, on the context that calls this. */
    Timer after(long nanos, Runnable task);
}
