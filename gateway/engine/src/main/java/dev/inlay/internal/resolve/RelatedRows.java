package dev.inlay.internal.resolve;

import dev.inlay.spi.Row;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The rows that a relationship leads to from one row. They are there once their level is fetched. */
@FunctionalInterface
interface RelatedRows extends Supplier<List<Row>> {
    /** Whether a lookup failed, so that rows may be missing. */
    default boolean isPartial() {
        return false;
    }

    /** A number that stands in for rows which were not read. */
    record Counted(RelationStep.Target target) implements RelatedRows {
        @Override
        public List<Row> get() {
            return List.of();
        }

        @Override
        public boolean isPartial() {
            return target.isPartial();
        }
    }

    /** Rows that come from several keys or lookups. */
    record Joined(Supplier<List<Row>> rows, BooleanSupplier anyFailed) implements RelatedRows {
        @Override
        public List<Row> get() {
            return rows.get();
        }

        @Override
        public boolean isPartial() {
            return anyFailed.getAsBoolean();
        }
    }
}
