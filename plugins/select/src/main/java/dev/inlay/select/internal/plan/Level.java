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
 * What is wanted of the rows at one level: the top, or an embed.
 *
 * @param filters all must hold
 * @param limit {@link #ALL} for none
 * @param fields the resource's declared field names, for a spread of {@code *} that meets no row
 */
public record Level(
        List<Output> outputs, List<Check> filters, List<Sort> order, long offset, long limit, List<JsonName> fields) {
    public static final long ALL = Long.MAX_VALUE / 2;

    /** An embed: a relationship, and what is wanted of its rows.
     *
     * @param number unique in its request
     * @param toFilter what must be resolved to know which of its rows pass its filters
     */
    public record Branch(int number, Relation relation, Level level, Plan.Follow toFilter) {}

    /** Something that a row's answer holds. */
    public sealed interface Output {}

    /** Every field, less those that other outputs are named. */
    public record Star(List<JsonName> except) implements Output {}

    public record Column(JsonName name, FieldReader reader, SelectItem.@Nullable Type cast) implements Output {}

    public record Nested(JsonName name, Branch branch) implements Output {}

    public record Spread(Branch branch) implements Output {}

    /** A condition, with its names resolved. */
    public sealed interface Check {}

    public record OnField(FieldPredicate test) implements Check {}

    /** Whether an embed has rows: {@code !inner}, or a null filter on it. */
    public record OnEmbed(Branch branch, boolean wantsRows) implements Check {}

    public record Logic(boolean negated, boolean all, List<Check> parts) implements Check {}

    /** One term of the order: a field of the row, or of a to-one. */
    public record Sort(@Nullable Branch branch, FieldReader reader, boolean descending, boolean nullsFirst) {}

    /** Whether any of its outputs is a spread. */
    public boolean spreads() {
        for (int i = 0; i < outputs.size(); i++) {
            if (outputs.get(i) instanceof Spread) {
                return true;
            }
        }
        return false;
    }

    /** Whether it may drop or move any of the rows that it is given. */
    public boolean narrows() {
        return !filters.isEmpty() || !order.isEmpty() || offset > 0 || limit < ALL;
    }
}
