package dev.inlay.select.internal.syntax;

import dev.inlay.json.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A parsed filter, which is one comparison or an and/or tree of them. */
public sealed interface Condition {
    /** {@code and(...)} or {@code or(...)} */
    record Logic(boolean negated, boolean all, List<Condition> parts) implements Condition {}

    /**
     * {@code field.not.operator.value}
     *
     * @param values one; or any number for {@code in}, {@code (any)}, {@code (all)} and an array
     * @param all whether the operator must hold for all the values, not for any
     * @param json the operand of {@code cs} or {@code cd}, where it is JSON. Only <code>{}</code> is an array as well
     */
    record Comparison(
            Field field,
            boolean negated,
            Operator operator,
            List<String> values,
            boolean all,
            @Nullable Json json) implements Condition {}

    /** The operators that the gateway evaluates. */
    enum Operator {
        EQ,
        NEQ,
        GT,
        GTE,
        LT,
        LTE,
        LIKE,
        ILIKE,
        MATCH,
        IMATCH,
        IN,
        IS,
        ISDISTINCT,
        CS,
        CD,
        OV;

        /** Returns whether it compares a whole array or object with another. */
        public boolean comparesCollections() {
            return this == CS || this == CD || this == OV;
        }

        public String spelling() {
            return name().toLowerCase(Locale.ROOT);
        }

        public static @Nullable Operator fromSpelling(String word) {
            return Arrays.stream(values())
                    .filter(operator -> operator.spelling().equals(word))
                    .findFirst()
                    .orElse(null);
        }
    }
}
