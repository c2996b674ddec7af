package dev.inlay.select.internal.plan;

import dev.inlay.json.JsonName;
import dev.inlay.model.Relation;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.select.internal.value.FieldPredicate;
import dev.inlay.select.internal.value.FieldReader;
import dev.inlay.spi.Plan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outputs, filters, order and limits for one level of a {@code select} query, which is either the top-level rows
 * or an embed.
 *
 * @param filters the conditions that must all hold
 * @param limit the row limit, or {@link #ALL} if there is none
 * @param fields the resource's declared field names, which a spread of {@code *} uses when there is no row
 */
public record SelectLevel(
        List<Output> outputs, List<Check> filters, List<Sort> order, long offset, long limit, List<JsonName> fields) {
    public static final long ALL = Long.MAX_VALUE / 2;

    /**
     * An embed, which is a relationship and the level that applies to its rows.
     *
     * @param number an id that is unique within the request
     * @param toFilter the lookups that are needed to filter its rows
     */
    public record Branch(int number, Relation relation, SelectLevel level, Plan.Follow toFilter) {}

    /** One part of a row in the response. */
    public sealed interface Output {}

    /** Every field, except those whose names other outputs use. */
    public record Star(List<JsonName> except) implements Output {}

    public record Column(JsonName name, FieldReader reader, SelectItem.@Nullable Type cast) implements Output {}

    public record Nested(JsonName name, Branch branch) implements Output {}

    public record Spread(Branch branch) implements Output {}

    /** A condition, with its names resolved. */
    public sealed interface Check {}

    public record OnField(FieldPredicate test) implements Check {}

    /** Tests whether an embed has rows, for {@code !inner} or a null filter on the embed. */
    public record OnEmbed(Branch branch, boolean wantsRows) implements Check {}

    public record Logic(boolean negated, boolean all, List<Check> parts) implements Check {}

    /** One sort key, which is a field of the row or of a to-one embed. */
    public record Sort(@Nullable Branch branch, FieldReader reader, boolean descending, boolean nullsFirst) {}

    /** Returns whether any output is a spread. */
    public boolean spreads() {
        for (int i = 0; i < outputs.size(); i++) {
            if (outputs.get(i) instanceof Spread) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether this level may remove or reorder rows. */
    public boolean narrows() {
        return !filters.isEmpty() || !order.isEmpty() || offset > 0 || limit < ALL;
    }
}
