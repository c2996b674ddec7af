package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.spi.Problem;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Computes one aggregate function over the values of one group. The caller leaves out nulls. */
public sealed interface Accumulator {
    void add(Json value, WorkBudget budget);

    /** Returns the aggregate, which is null for no values, except that a count is then zero. */
    @Nullable
    Json result();

    /** Starts an aggregate. Its errors name {@code field}. */
    static Accumulator of(SelectItem.Function function, String field) {
        return switch (function) {
            case COUNT -> new Count();
            case SUM, AVG -> new Sum(function, field);
            case MIN, MAX -> new Extreme(function, field);
        };
    }

    private static Problem wrongType(SelectItem.Function function, String field, String needs, String type) {
        String call = "." + function.spelling() + "()";
        return PostgrestErrors.of(
                400,
                "42883",
                function.spelling() + "() needs " + needs + ", but '" + field + "' holds another value; cast it first",
                null,
                "Add a cast, as in '" + field + "::" + type + call + "'.");
    }

    /** {@code count()} */
    final class Count implements Accumulator {
        private long count;

        @Override
        public void add(Json value, WorkBudget budget) {
            count++;
        }

        @Override
        public Json result() {
            return Json.parse(Long.toString(count));
        }
    }

    /** {@code sum()} and {@code avg()}, in exact decimal arithmetic. */
    final class Sum implements Accumulator {
        /** Bounds the digits on each side of the point, because 1e999999999 + 1 has a billion of them. */
        private static final int MAX_DIGITS = 1000;

        /** How many more decimal places an average may have than its sum, as in PostgreSQL. */
        private static final int AVERAGE_PLACES = 16;

        private final SelectItem.Function function;
        private final String field;
        private BigDecimal sum = BigDecimal.ZERO;
        private long count;

        private Sum(SelectItem.Function function, String field) {
            this.function = function;
            this.field = field;
        }

        @Override
        public void add(Json value, WorkBudget budget) {
            if (!value.isNumber()) {
                throw wrongType(function, field, "numbers", "numeric");
            }
            BigDecimal number = JsonValues.decimal(value.text());
            if (number == null
                    || number.scale() > MAX_DIGITS
                    || (long) number.precision() - number.scale() > MAX_DIGITS) {
                throw new Problem(
                        422,
                        "'" + field + "' holds a number of over " + MAX_DIGITS + " digits, too many for "
                                + function.spelling() + "()");
            }
            int before = sum.precision();
            sum = sum.add(number);
            budget.hold(sum.precision() - before);
            count++;
            budget.spend(value.length() + sum.precision());
        }

        @Override
        public @Nullable Json result() {
            if (count == 0) {
                return null;
            }
            BigDecimal result = function == SelectItem.Function.SUM
                    ? sum
                    : sum.divide(BigDecimal.valueOf(count), sum.scale() + AVERAGE_PLACES, RoundingMode.HALF_UP)
                            .stripTrailingZeros();
            return Json.parse(result.toPlainString());
        }
    }

    /** {@code min()} and {@code max()}, which compare as {@code order} does and keep the value's own bytes. */
    final class Extreme implements Accumulator {
        private final SelectItem.Function function;
        private final String field;
        private @Nullable Json best;

        private Extreme(SelectItem.Function function, String field) {
            this.function = function;
            this.field = field;
        }

        @Override
        public void add(Json value, WorkBudget budget) {
            budget.spend(value.length() + (best == null ? 0 : best.length() / 16));
            Object decoded = JsonValues.decode(value);
            if (decoded instanceof Json) {
                throw wrongType(function, field, "numbers, strings or booleans", "text");
            }
            int sign = function == SelectItem.Function.MIN ? -1 : 1;
            if (best == null || sign * JsonValues.compare(decoded, JsonValues.decode(best)) > 0) {
                // A cast's result is a copy, which the group now keeps.
                budget.hold(value.length() - (best == null ? 0 : best.length()));
                best = value;
            }
        }

        @Override
        public @Nullable Json result() {
            return best;
        }
    }
}
