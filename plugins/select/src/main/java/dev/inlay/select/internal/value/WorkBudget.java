package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.spi.Problem;

/**
 * Limits the CPU work of one request's filters and sorts. A 16 KB query can hold a thousand conditions or a huge
 * pattern, which could otherwise block an event loop.
 */
public final class WorkBudget {
    private static final long FREE_STEPS = 20_000_000;
    private static final long STEPS_PER_BYTE = 16;

    private long remaining = FREE_STEPS;

    /** Raises the budget in proportion to the size of a row that must be evaluated. */
    public void allowFor(Json row) {
        remaining += STEPS_PER_BYTE * row.length();
    }

    public void spend(long steps) {
        remaining -= steps;
        if (remaining < 0) {
            throw new Problem(
                    422,
                    "The filters and orders take too much work for these rows; use fewer conditions, or simpler patterns");
        }
    }
}
