package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.spi.Problem;
import java.util.function.LongConsumer;

/**
 * Limits the CPU work of one request's filters and sorts, and charges their tables to the request. A 16 KB query can hold
 * a thousand conditions or a huge pattern.
 */
public final class WorkBudget {
    private static final long FREE_STEPS = 20_000_000;
    private static final long STEPS_PER_BYTE = 16;

    /** Small amounts are charged together. A charge also stops the work of a request that has ended. */
    private static final long BYTES_PER_CHARGE = 32 * 1024;

    private static final long STEPS_PER_CHARGE = 100_000;

    private final LongConsumer memory;
    private long remaining = FREE_STEPS;
    private long unchargedBytes;
    private long stepsSinceCharge;

    /** {@code memory} is the exchange's {@code charge}. */
    public WorkBudget(LongConsumer memory) {
        this.memory = memory;
    }

    /** Charges bytes that are about to be allocated. A negative number releases them. */
    public void hold(long bytes) {
        unchargedBytes += bytes;
        if (Math.abs(unchargedBytes) >= BYTES_PER_CHARGE) {
            charge();
        }
    }

    private void charge() {
        memory.accept(unchargedBytes);
        unchargedBytes = 0;
        stepsSinceCharge = 0;
    }

    /** Raises the budget in proportion to the size of a row that must be evaluated. */
    public void allowFor(Json row) {
        remaining += STEPS_PER_BYTE * row.length();
    }

    public void spend(long steps) {
        remaining -= steps;
        stepsSinceCharge += steps;
        if (stepsSinceCharge >= STEPS_PER_CHARGE) {
            charge();
        }
        if (remaining < 0) {
            throw new Problem(
                    422,
                    "The filters and orders take too much work for these rows; use fewer conditions, or simpler patterns");
        }
    }
}
