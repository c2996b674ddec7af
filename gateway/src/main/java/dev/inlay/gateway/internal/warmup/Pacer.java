package dev.inlay.gateway.internal.warmup;

import java.util.concurrent.TimeUnit;

/**
 * Leaves the JIT compiler most of a single core. It needs more time than the samples do, and would get only half. Rests
 * are short, because the JVM drops a method from the compiler's queue once it has not run for 50 ms.
 */
final class Pacer {
    private static final long WORK_NANOS = TimeUnit.MILLISECONDS.toNanos(15);
    private static final long REST_MILLIS = 20;

    /** Until then, little of the request path is hot enough to be compiled. */
    private static final long UNPACED_REQUESTS = 3000;

    private final boolean singleCore = Runtime.getRuntime().availableProcessors() == 1;
    private long workingSince = System.nanoTime();

    /** Is called between bursts, with the number of requests so far. It sleeps if they have had their turn. */
    void pace(long requests) throws InterruptedException {
        if (singleCore && requests > UNPACED_REQUESTS && System.nanoTime() - workingSince >= WORK_NANOS) {
            Thread.sleep(REST_MILLIS);
            workingSince = System.nanoTime();
        }
    }
}
