package dev.inlay.internal.limits;

import dev.inlay.internal.vertx.EventLoops;

/** The clock and the alarms. Tests put their own in, and so never sleep. */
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
