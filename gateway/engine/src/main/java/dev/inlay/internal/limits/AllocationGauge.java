package dev.inlay.internal.limits;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Measures how many bytes a thread has allocated between two readings. */
final class AllocationGauge {
    /** Loads the JVM's management classes only when a gauge is first read. */
    private static final class Counter {
        static final @Nullable ThreadMXBean THREADS = find();

        private static @Nullable ThreadMXBean find() {
            try {
                return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
                                && threads.isThreadAllocatedMemorySupported()
                                && threads.isThreadAllocatedMemoryEnabled()
                        ? threads
                        : null;
            } catch (LinkageError moduleIsMissing) {
                return null;
            }
        }
    }

    private @Nullable Thread reader;
    private long last;

    /** The bytes since the last reading, or the fallback if this thread made none or the JVM does not count them. */
    long read(long fallback) {
        if (Counter.THREADS == null) {
            return fallback;
        }
        long now = Counter.THREADS.getCurrentThreadAllocatedBytes();
        long since = reader == Thread.currentThread() ? now - last : fallback;
        reader = Thread.currentThread();
        last = now;
        return since;
    }
}
