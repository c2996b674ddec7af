package dev.inlay.internal.limits;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The threads that run CPU work which is too long for an event loop. There are several pools, so that an ordinary large
 * response never waits behind a query that takes seconds. They belong to the process, as its cores do. Their queues are
 * bounded by {@code max-requests}, because a request that ends takes its work out.
 */
public enum WorkPool {
    SHORT("inlay-work-", Runtime.getRuntime().availableProcessors()),
    LONG("inlay-long-work-", Math.max(1, Runtime.getRuntime().availableProcessors() / 2)),

    /** Checks tokens' signatures. Anyone can cause a check, so these threads get only a small share of the cores. */
    SIGNATURES("inlay-signatures-", Math.max(1, Runtime.getRuntime().availableProcessors() / 4));

    @SuppressWarnings("ImmutableEnumChecker")
    private final ThreadPoolExecutor threads;

    WorkPool(String name, int size) {
        AtomicInteger number = new AtomicInteger();
        threads = new ThreadPoolExecutor(size, size, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), task -> {
            Thread thread = new Thread(task, name + number.incrementAndGet());
            thread.setDaemon(true);
            return thread;
        });
        threads.allowCoreThreadTimeOut(true);
    }

    public void submit(Runnable task) {
        threads.execute(task);
    }

    /** Takes a task out of the queue, and says whether it was still waiting there. */
    boolean withdraw(Runnable task) {
        return threads.remove(task);
    }
}
