package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import java.util.Arrays;

/** Limits a service's retries: in any ten seconds, to ten plus a fifth of its lookups. */
public final class RetryBudget {
    private static final int SECONDS = 10;

    private final Clock clock;
    // One slot more than the window: the oldest lies partly in it, so its retries count and its lookups do not.
    private final int[] lookups = new int[SECONDS + 1];
    private final int[] retries = new int[SECONDS + 1];
    private long second;

    RetryBudget(Clock clock) {
        this.clock = clock;
        this.second = now();
    }

    public synchronized void countLookup() {
        lookups[advance()]++;
    }

    /** Takes one retry from the budget, if there is one left. */
    public synchronized boolean tryRetry() {
        int slot = advance();
        int inWindow = Arrays.stream(lookups).sum() - lookups[(slot + 1) % lookups.length];
        if (Arrays.stream(retries).sum() >= 10 + inWindow / 5) {
            return false;
        }
        retries[slot]++;
        return true;
    }

    private int advance() {
        long now = now();
        for (long passed = Math.max(second + 1, now - SECONDS); passed <= now; passed++) {
            lookups[Math.floorMod(passed, lookups.length)] = 0;
            retries[Math.floorMod(passed, lookups.length)] = 0;
        }
        second = now;
        return Math.floorMod(now, lookups.length);
    }

    private long now() {
        return Math.floorDiv(clock.nanos(), 1_000_000_000L);
    }
}
