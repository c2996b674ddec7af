package dev.inlay.select.internal.syntax;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One item of a {@code select} list. */
public sealed interface SelectItem {
    /** {@code *} */
    record Star() implements SelectItem {}

    /** {@code alias:field->key::cast} */
    record Column(
            @Nullable String alias, Field field, @Nullable Type cast) implements SelectItem {}

    /**
     * {@code alias:field::cast.function()::cast}
     *
     * @param input what is aggregated, with its own cast; null for a count of rows
     */
    record Aggregate(
            @Nullable String alias,
            Function function,
            @Nullable Column input,
            @Nullable Type cast) implements SelectItem {}

    /** {@code count} with no parentheses, which is that column where the rows have one, and otherwise {@code count()}. */
    record BareCount(Column column) implements SelectItem {
        public Aggregate asAggregate() {
            return new Aggregate(column.alias(), Function.COUNT, null, column.cast());
        }
    }

    /** {@code alias:target!hint!inner(items)}, or {@code ...target(items)} */
    record Embed(
            @Nullable String alias,
            String target,
            @Nullable String hint,
            boolean inner,
            boolean spread,
            List<SelectItem> items)
            implements SelectItem {
        /** Returns the embed's key in the response. */
        public String label() {
            return alias == null ? target : alias;
        }
    }

    /** The aggregate functions. */
    enum Function {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX;

        public String spelling() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What a value can be cast to. */
    enum Type {
        TEXT,
        INT,
        NUMERIC,
        BOOLEAN,
        JSON
    }
}
