package dev.inlay.gateway.internal.warmup;

import java.util.concurrent.TimeUnit;

/**
 * Leaves the JIT compiler most of a single core while it has work. Rests are short, because the JVM drops a method from
 * the compiler's queue once it has not run for 50 ms.
 */
final class Pacer {
    private static final long WORK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long REST_MILLIS = 25;

    private long workingSince = System.nanoTime();

    /** Is called between bursts, and sleeps if they have had their turn. */
    void pace() throws InterruptedException {
        if (System.nanoTime() - workingSince >= WORK_NANOS) {
            Thread.sleep(REST_MILLIS);
            workingSince = System.nanoTime();
        }
    }
}
