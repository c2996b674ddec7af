package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.model.Relation;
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

/** Filters, sorts and limits the rows of one request, once their related rows have been fetched. */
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

    /** An evaluator handles the rows of one call to resolve, while the budget covers the whole request. */
    RowEvaluator(WorkBudget budget) {
        this.budget = budget;
    }

    /** Returns a parent's rows in an embed, after filtering, sorting and limiting. */
    List<Row> rows(SelectLevel.Branch branch, Row parent) {
        SelectLevel level = branch.level();
        if (!level.narrows()) {
            return parent.related(branch.relation());
        }
        return cached(shown, branch, parent, () -> slice(sort(passing(branch, parent), level.order()), level));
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
            return Truth.of(unordered(embed.branch(), row).isEmpty() != embed.wantsRows());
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
        List<Row> holder = sort.branch() == null ? List.of(row) : unordered(sort.branch(), row);
        return holder.isEmpty() ? null : sort.reader().read(holder.get(0).json());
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

    static <T> List<T> slice(List<T> rows, SelectLevel level) {
        return rows.subList((int) Math.min(level.offset(), rows.size()), (int)
                Math.min(level.offset() + level.limit(), rows.size()));
    }
}
