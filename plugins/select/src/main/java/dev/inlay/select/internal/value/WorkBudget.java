package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.spi.Problem;

/**
 * Bounds the work of one request's filters and orders. A query of 16 KB can hold a thousand conditions or a huge
 * pattern, and they would otherwise hold up an event loop for as long as the rows last.
 */
public final class WorkBudget {
    private static final long FREE_STEPS = 20_000_000;
    private static final long STEPS_A_BYTE = 16;

    private long left = FREE_STEPS;

    /** Allows more, in proportion to a row that must be judged. */
    public void allowFor(Json row) {
        left += STEPS_A_BYTE * row.length();
    }

    public void spend(long steps) {
        left -= steps;
        if (left < 0) {
            throw new Problem(
                    422,
                    "The filters and orders take too much work for these rows; use fewer conditions, or simpler patterns");
        }
    }
}
