package dev.inlay.internal.limits;

import dev.inlay.internal.vertx.EventLoops;

/** The source of time and of timers. Tests inject their own, so that they never sleep. */
public interface Clock {
    Clock SYSTEM = new Clock() {
        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public Timer after(long nanos, Runnable task) {
            return EventLoops.schedule(EventLoops.current(), nanos, task)::run;
        }
    };

    /** A scheduled task, which can be cancelled. */
    @FunctionalInterface
    interface Timer {
        Timer NONE = () -> {};

        void cancel();
    }

    /** Nanoseconds since some fixed moment. */
    long nanos();

    /** Milliseconds since 1970, for times that others have set, such as a token's expiry. */
    default long epochMillis() {
        return System.currentTimeMillis();
    }

    /** Runs a task later, on the context that calls this. */
    Timer after(long nanos, Runnable task);
}
