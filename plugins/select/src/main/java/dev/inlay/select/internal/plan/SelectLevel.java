package dev.inlay.select.internal.plan;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.model.Relation;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.select.internal.value.Casts;
import dev.inlay.select.internal.value.FieldPredicate;
import dev.inlay.select.internal.value.FieldReader;
import dev.inlay.spi.Plan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outputs, filters, order and limits for one level of a {@code select} query, which is either the top-level rows
 * or an embed.
 *
 * @param number an id that is the same each time that the query is bound
 * @param branches all its embeds, those without an output too
 * @param grouping null unless the rows are grouped here; the order and the limits then apply to the groups
 * @param hasBareCount whether a bare {@code count} is bound as a field, although the rows may turn out to have none
 * @param filters the conditions that must all hold
 * @param limit the row limit, or {@link #ALL} if there is none
 * @param fields the resource's declared field names, which a spread of {@code *} uses when there is no row
 */
public record SelectLevel(
        int number,
        List<Output> outputs,
        List<Branch> branches,
        @Nullable Grouping grouping,
        boolean hasBareCount,
        List<Check> filters,
        List<Sort> order,
        long offset,
        long limit,
        List<JsonName> fields) {
    public static final long ALL = Long.MAX_VALUE / 2;

    /**
     * An embed, which is a relationship and the level that applies to its rows.
     *
     * @param lifts whether it is a to-one spread, whose aggregates belong to the parent's level
     * @param toFilter the lookups that are needed to filter its rows
     */
    public record Branch(Relation relation, SelectLevel level, boolean lifts, Plan.Follow toFilter) {
        public int number() {
            return level.number;
        }
    }

    /** One part of a row in the response. */
    public sealed interface Output {}

    /** Every field, except those whose names other outputs use. */
    public record Star(List<JsonName> except) implements Output {
        public List<Json> members(Json row) {
            List<Json> members = row.isObject() ? row.children() : new ArrayList<>();
            except.forEach(name -> members.removeIf(member -> member.hasName(name)));
            return members;
        }
    }

    public record Column(JsonName name, FieldReader reader, SelectItem.@Nullable Type cast) implements Output {
        /** Returns the value after its cast, or null if it is missing or JSON null. */
        public @Nullable Json read(Json row) {
            Json value = reader.read(row);
            Json result = value == null || cast == null ? value : Casts.cast(value, cast, reader.yieldsJson());
            return result == null || result.isNull() ? null : result;
        }
    }

    /** An aggregate of a column or, without an {@code input}, a count of rows. */
    public record Aggregate(
            JsonName name,
            SelectItem.Function function,
            @Nullable Column input,
            SelectItem.@Nullable Type cast) implements Output {}

    /** An output that shows an embed's rows. */
    public sealed interface Embedding extends Output {
        Branch branch();
    }

    public record Nested(JsonName name, Branch branch) implements Embedding {}

    public record Spread(Branch branch) implements Embedding {}

    /** A condition, with its names resolved. */
    public sealed interface Check {}

    public record OnField(FieldPredicate test) implements Check {}

    /** Tests whether an embed has rows, for {@code !inner} or a null filter on the embed. */
    public record OnEmbed(Branch branch, boolean wantsRows) implements Check {}

    public record Logic(boolean negated, boolean all, List<Check> parts) implements Check {}

    /** One sort key: a column of the row that the to-one embeds in {@code via} lead to, or an aggregate of the group. */
    public record Sort(List<Branch> via, Output key, boolean descending, boolean nullsFirst) {}

    /** Returns whether any output is a spread. */
    public boolean spreads() {
        for (int i = 0; i < outputs.size(); i++) {
            if (outputs.get(i) instanceof Spread) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether the rows are grouped here, or would be if a bare {@code count} turned out to be no field. */
    public boolean mayGroup() {
        return grouping != null
                || hasBareCount
                || branches.stream().anyMatch(branch -> branch.lifts && branch.level.mayGroup());
    }

    /** Returns whether it shows only how many rows there are, so that the rows themselves are not needed. */
    public boolean isPlainCount() {
        return grouping != null && grouping.isLoneCount() && filters.isEmpty();
    }

    /** Returns whether this level may remove or reorder rows. */
    public boolean narrows() {
        return !filters.isEmpty() || !order.isEmpty() || offset > 0 || limit < ALL;
    }
}
