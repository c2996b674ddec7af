package dev.inlay.select.internal.run;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.model.Relation;
import dev.inlay.select.internal.plan.Grouping;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.value.JsonValues;
import dev.inlay.select.internal.value.Truth;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Filters, groups, sorts and limits the rows of one request, once their related rows have been fetched. */
final class RowEvaluator {
    private static final int STEPS_PER_SORT_KEY = 16;

    /** What a cached list takes beside its elements, and a decoded sort key beside its text. */
    private static final int ENTRY_BYTES = 96;

    /** A row for which no related rows were fetched. */
    record UnresolvedRow(Json json) implements Row {
        @Override
        public List<Row> related(Relation relation) {
            return List.of();
        }

        @Override
        public List<Mention> mentions() {
            return List.of();
        }
    }

    private record CacheKey(int branch, Row parent) {}

    private static final class Keyed {
        final Row row;
        final @Nullable Object[] keys;

        Keyed(Row row, int keys) {
            this.row = row;
            this.keys = new Object[keys];
        }
    }

    private final WorkBudget budget;
    /**
     * Caches results. Parents share rows, so a cycle of embeds would otherwise be evaluated once for each path into
     * it.
     */
    private final Map<CacheKey, List<Row>> passing = new HashMap<>();

    private final Map<CacheKey, List<Row>> shown = new HashMap<>();
    private final Map<CacheKey, Boolean> partial = new HashMap<>();
    private @Nullable Grouper grouper;

    /** An evaluator handles the rows of one call to resolve, while the budget covers the whole request. */
    RowEvaluator(WorkBudget budget) {
        this.budget = budget;
    }

    /** Returns a parent's rows in an embed, after filtering, grouping, sorting and limiting. */
    List<Row> rows(SelectLevel.Branch branch, Row parent) {
        SelectLevel level = branch.level();
        if (level.grouping() != null) {
            return cached(shown, branch, parent, () -> slice(groups(branch, parent), level));
        }
        if (!level.narrows()) {
            return parent.related(branch.relation());
        }
        return cached(shown, branch, parent, () -> slice(sort(passing(branch, parent), level.order()), level));
    }

    /** Returns the groups of a grouped level's rows, in order. */
    List<Row> groups(List<Row> rows, SelectLevel level) {
        return sort(grouper().group(rows, level, requireNonNull(level.grouping())), level.order());
    }

    /** An aggregate of some of the rows would look like one of all, so an embed that lacks any has no group. */
    private List<Row> groups(SelectLevel.Branch branch, Row parent) {
        SelectLevel level = branch.level();
        Grouping grouping = requireNonNull(level.grouping());
        if (isPartial(branch, parent)) {
            return List.of();
        }
        return level.isPlainCount()
                ? List.of(grouper().counted(parent.count(branch.relation()), grouping))
                : groups(passing(branch, parent), level);
    }

    private Grouper grouper() {
        if (grouper == null) {
            grouper = new Grouper(this::rows, budget);
        }
        return grouper;
    }

    /** Returns whether a lookup failed for an embed of this parent, or for any embed inside it. */
    private boolean isPartial(SelectLevel.Branch branch, Row parent) {
        budget.spend(1);
        List<SelectLevel.Branch> inner = branch.level().branches();
        if (inner.isEmpty()) {
            return parent.isPartial(branch.relation());
        }
        CacheKey cacheKey = new CacheKey(branch.number(), parent);
        Boolean known = partial.get(cacheKey);
        if (known == null) {
            known = parent.isPartial(branch.relation())
                    || parent.related(branch.relation()).stream()
                            .anyMatch(row -> inner.stream().anyMatch(each -> isPartial(each, row)));
            budget.hold(ENTRY_BYTES);
            partial.put(cacheKey, known);
        }
        return known;
    }

    private List<Row> passing(SelectLevel.Branch branch, Row parent) {
        List<SelectLevel.Check> filters = branch.level().filters();
        return filters.isEmpty()
                ? parent.related(branch.relation())
                : cached(passing, branch, parent, () -> filter(parent.related(branch.relation()), filters));
    }

    private List<Row> cached(
            Map<CacheKey, List<Row>> cache, SelectLevel.Branch branch, Row parent, Supplier<List<Row>> work) {
        CacheKey cacheKey = new CacheKey(branch.number(), parent);
        List<Row> rows = cache.get(cacheKey);
        if (rows == null) {
            budget.spend(STEPS_PER_SORT_KEY);
            rows = work.get();
            budget.hold(ENTRY_BYTES);
            cache.put(cacheKey, rows);
        }
        return rows;
    }

    /** Returns an embed's rows unsorted, which avoids the lookups that sorting may need. */
    private List<Row> unordered(SelectLevel.Branch branch, Row parent) {
        return slice(passing(branch, parent), branch.level());
    }

    /** An embed whose only group is of no rows has none. */
    private boolean hasRows(SelectLevel.Branch branch, Row parent) {
        SelectLevel level = branch.level();
        if (level.isPlainCount() && level.offset() == 0) {
            return level.limit() > 0 && parent.count(branch.relation()) > 0;
        }
        return !unordered(branch, parent).isEmpty()
                && (level.grouping() == null
                        || level.offset() == 0
                        || !rows(branch, parent).isEmpty());
    }

    /** Applies filters that need no related rows. */
    List<Json> filterUnresolved(List<Json> rows, List<SelectLevel.Check> filters) {
        return filters.isEmpty()
                ? rows
                : filter(rows.stream().<Row>map(UnresolvedRow::new).toList(), filters).stream()
                        .map(Row::json)
                        .toList();
    }

    List<Row> filter(List<Row> rows, List<SelectLevel.Check> filters) {
        if (filters.isEmpty()) {
            return rows;
        }
        List<Row> kept = new ArrayList<>();
        for (Row row : rows) {
            budget.allowFor(row.json());
            if (Truth.combine(true, filters, check -> test(check, row)) == Truth.TRUE) {
                budget.hold(Long.BYTES);
                kept.add(row);
            }
        }
        return kept;
    }

    private Truth test(SelectLevel.Check check, Row row) {
        if (check instanceof SelectLevel.OnField field) {
            return field.test().test(row.json(), budget);
        }
        budget.spend(1);
        if (check instanceof SelectLevel.OnEmbed embed) {
            return Truth.of(hasRows(embed.branch(), row) == embed.wantsRows());
        }
        SelectLevel.Logic logic = (SelectLevel.Logic) check;
        return Truth.combine(logic.all(), logic.parts(), part -> test(part, row))
                .negatedIf(logic.negated());
    }

    /** Sorts the rows stably, and decodes each key only once. */
    List<Row> sort(List<Row> rows, List<SelectLevel.Sort> order) {
        if (order.isEmpty() || rows.size() < 2) {
            return rows;
        }
        budget.hold((long) Integer.BYTES * rows.size());
        long keyBytes = 0;
        List<Keyed> keyed = new ArrayList<>(rows.size());
        for (Row row : rows) {
            budget.allowFor(row.json());
            budget.spend((long) STEPS_PER_SORT_KEY * order.size());
            Keyed one = new Keyed(row, order.size());
            for (int i = 0; i < order.size(); i++) {
                Json value = key(order.get(i), row);
                int length = value == null ? 0 : value.length();
                long bytes = value == null ? Integer.BYTES : ENTRY_BYTES + 2L * length;
                budget.spend(length);
                budget.hold(bytes);
                keyBytes += bytes;
                one.keys[i] = value == null ? null : JsonValues.decode(value);
            }
            keyed.add(one);
        }
        keyed.sort((a, b) -> compare(a, b, order));
        budget.hold(-keyBytes);
        return keyed.stream().map(each -> each.row).toList();
    }

    private @Nullable Json key(SelectLevel.Sort sort, Row row) {
        if (sort.key() instanceof SelectLevel.Aggregate aggregate) {
            Json value = ((Group) row).aggregates().get(aggregate.name());
            return value == null || value.isNull() ? null : value;
        }
        Row holder = row;
        for (int i = 0; i < sort.via().size(); i++) {
            List<Row> found = unordered(sort.via().get(i), holder);
            if (found.isEmpty()) {
                return null;
            }
            holder = found.get(0);
        }
        return ((SelectLevel.Column) sort.key()).read(holder.json());
    }

    private static int compare(Keyed a, Keyed b, List<SelectLevel.Sort> order) {
        for (int i = 0; i < a.keys.length; i++) {
            Object x = a.keys[i];
            Object y = b.keys[i];
            SelectLevel.Sort sort = order.get(i);
            int result;
            if (x == null || y == null) {
                result = x == y ? 0 : (x == null) == sort.nullsFirst() ? -1 : 1;
            } else {
                result = sort.descending() ? JsonValues.compare(y, x) : JsonValues.compare(x, y);
            }
            if (result != 0) {
                return result;
            }
        }
        return 0;
    }

    private static <T> List<T> slice(List<T> rows, SelectLevel level) {
        return new RowRange(level.offset(), level.limit()).slice(rows);
    }
}
