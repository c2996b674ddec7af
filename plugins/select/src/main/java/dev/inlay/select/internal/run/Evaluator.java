package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.model.Relation;
import dev.inlay.select.internal.plan.Level;
import dev.inlay.select.internal.value.Truth;
import dev.inlay.select.internal.value.Values;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Mention;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Filters, orders and limits resolved rows, for one request. */
final class Evaluator {
    private static final int STEPS_A_SORT_KEY = 16;

    /** A row that nothing was resolved for. */
    record Bare(Json json) implements Row {
        @Override
        public List<Row> related(Relation relation) {
            return List.of();
        }

        @Override
        public List<Mention> mentions() {
            return List.of();
        }
    }

    private record Visit(int branch, Row parent) {}

    private static final class Keyed {
        final Row row;
        final @Nullable Object[] keys;

        Keyed(Row row, int keys) {
            this.row = row;
            this.keys = new Object[keys];
        }
    }

    private final WorkBudget effort;
    /** Parents share rows, so without these a cycle of embeds would be walked once for each way into it. */
    private final Map<Visit, List<Row>> passing = new HashMap<>();

    private final Map<Visit, List<Row>> shown = new HashMap<>();

    /** An evaluator serves the rows of one call to resolve; the effort is the whole request's. */
    Evaluator(WorkBudget effort) {
        this.effort = effort;
    }

    /** A parent's rows in an embed. */
    List<Row> rows(Level.Branch branch, Row parent) {
        Level level = branch.level();
        if (!level.narrows()) {
            return parent.related(branch.relation());
        }
        return remembered(shown, branch, parent, () -> slice(sort(passing(branch, parent), level.order()), level));
    }

    private List<Row> passing(Level.Branch branch, Row parent) {
        List<Level.Check> filters = branch.level().filters();
        return filters.isEmpty()
                ? parent.related(branch.relation())
                : remembered(passing, branch, parent, () -> filter(parent.related(branch.relation()), filters));
    }

    private List<Row> remembered(
            Map<Visit, List<Row>> memory, Level.Branch branch, Row parent, Supplier<List<Row>> work) {
        Visit visit = new Visit(branch.number(), parent);
        List<Row> rows = memory.get(visit);
        if (rows == null) {
            effort.spend(STEPS_A_SORT_KEY);
            rows = work.get();
            memory.put(visit, rows);
        }
        return rows;
    }

    /** An embed's rows where their order does not matter, which then needs no lookup. */
    private List<Row> unordered(Level.Branch branch, Row parent) {
        return slice(passing(branch, parent), branch.level());
    }

    List<Row> filter(List<Row> rows, List<Level.Check> filters) {
        if (filters.isEmpty()) {
            return rows;
        }
        List<Row> kept = new ArrayList<>();
        for (Row row : rows) {
            effort.allowFor(row.json());
            if (Truth.combine(true, filters, check -> test(check, row)) == Truth.TRUE) {
                kept.add(row);
            }
        }
        return kept;
    }

    private Truth test(Level.Check check, Row row) {
        if (check instanceof Level.OnField field) {
            return field.test().test(row.json(), effort);
        }
        effort.spend(1);
        if (check instanceof Level.OnEmbed embed) {
            return Truth.of(unordered(embed.branch(), row).isEmpty() != embed.wantsRows());
        }
        Level.Logic logic = (Level.Logic) check;
        return Truth.combine(logic.all(), logic.parts(), part -> test(part, row))
                .negatedIf(logic.negated());
    }

    /** Stable. Each key is decoded once. */
    List<Row> sort(List<Row> rows, List<Level.Sort> order) {
        if (order.isEmpty() || rows.size() < 2) {
            return rows;
        }
        List<Keyed> keyed = new ArrayList<>(rows.size());
        for (Row row : rows) {
            effort.allowFor(row.json());
            effort.spend((long) STEPS_A_SORT_KEY * order.size());
            Keyed one = new Keyed(row, order.size());
            for (int i = 0; i < order.size(); i++) {
                one.keys[i] = key(order.get(i), row);
            }
            keyed.add(one);
        }
        keyed.sort((a, b) -> compare(a, b, order));
        return keyed.stream().map(each -> each.row).toList();
    }

    private @Nullable Object key(Level.Sort sort, Row row) {
        List<Row> holder = sort.branch() == null ? List.of(row) : unordered(sort.branch(), row);
        Json value = holder.isEmpty() ? null : sort.reader().read(holder.get(0).json());
        effort.spend(value == null ? 0 : value.length());
        return value == null ? null : Values.decode(value);
    }

    private static int compare(Keyed a, Keyed b, List<Level.Sort> order) {
        for (int i = 0; i < a.keys.length; i++) {
            Object x = a.keys[i];
            Object y = b.keys[i];
            Level.Sort sort = order.get(i);
            int result;
            if (x == null || y == null) {
                result = x == y ? 0 : (x == null) == sort.nullsFirst() ? -1 : 1;
            } else {
                result = sort.descending() ? Values.compare(y, x) : Values.compare(x, y);
            }
            if (result != 0) {
                return result;
            }
        }
        return 0;
    }

    static <T> List<T> slice(List<T> rows, Level level) {
        return rows.subList((int) Math.min(level.offset(), rows.size()), (int)
                Math.min(level.offset() + level.limit(), rows.size()));
    }
}
