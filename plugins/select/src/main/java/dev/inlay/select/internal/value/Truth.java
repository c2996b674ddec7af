package dev.inlay.select.internal.value;

import java.util.List;
import java.util.function.Function;

/** The result of a filter in SQL's three-valued logic, where a comparison with null is unknown. */
public enum Truth {
    TRUE,
    FALSE,
    UNKNOWN;

    public static Truth of(boolean value) {
        return value ? TRUE : FALSE;
    }

    public Truth negatedIf(boolean negated) {
        return !negated || this == UNKNOWN ? this : of(this == FALSE);
    }

    /**
     * Combines the items' results with AND if {@code all} is set, or else with OR. It stops once the result is
     * certain.
     */
    public static <T> Truth combine(boolean all, List<T> items, Function<T, Truth> test) {
        Truth result = of(all);
        for (int i = 0; i < items.size(); i++) {
            Truth one = test.apply(items.get(i));
            if (one == of(!all)) {
                return one;
            }
            result = one == UNKNOWN ? UNKNOWN : result;
        }
        return result;
    }
}
