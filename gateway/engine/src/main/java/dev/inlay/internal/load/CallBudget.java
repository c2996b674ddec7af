package dev.inlay.internal.load;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.spi.Problem;

/** Counts one request's lookups and further pages against {@code max-calls}. */
public final class CallBudget {
    private final int maxCalls;
    private int spent;

    public CallBudget(int maxCalls) {
        this.maxCalls = maxCalls;
    }

    /**
     * Takes calls from the budget, all or none, before any of them is made.
     *
     * @throws LimitExceeded if there are not that many left
     */
    public void spend(int count) {
        if (count > maxCalls - spent) {
            throw new LimitExceeded(new Problem(422, "The request needs more lookups than max-calls, " + maxCalls));
        }
        spent += count;
    }
}
