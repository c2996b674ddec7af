package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.select.internal.plan.QueryStages;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Decides what each bare {@code count} of one request means. It is a field if any row that the service sent at its
 * level has one of that name, and otherwise it is {@code count()}. A query is first bound with fields, and bound again
 * when the rows have been seen.
 */
final class BareCounts {
    private static final JsonName COUNT = JsonName.of("count");
    private static final int BYTES_PER_ROW = 32;

    private final Function<Set<Integer>, QueryStages> binder;
    private final WorkBudget budget;

    // Each of these holds the numbers of levels.
    private final Set<Integer> withRows = new HashSet<>();
    private final Set<Integer> withField = new HashSet<>();
    private final Set<Integer> counting = new HashSet<>();

    /** {@code binder} binds the query with {@code count()} at the levels of the given numbers. */
    BareCounts(Function<Set<Integer>, QueryStages> binder, WorkBudget budget) {
        this.binder = binder;
        this.budget = budget;
    }

    /** Notes a row that the service sent at a level. */
    void observe(SelectLevel level, Json row) {
        if (level.hasBareCount()) {
            withRows.add(level.number());
            if (row.get(COUNT) != null) {
                withField.add(level.number());
            }
        }
    }

    /** Notes the rows that were resolved below these, at every depth. */
    void observeEmbeds(SelectLevel level, Iterable<Row> rows) {
        for (SelectLevel.Branch branch : level.branches()) {
            if (undecided(branch.level(), false).isEmpty()) {
                continue;
            }
            Set<Row> below = Collections.newSetFromMap(new IdentityHashMap<>());
            for (Row row : rows) {
                List<Row> related = row.related(branch.relation());
                below.addAll(related);
            }
            long bytes = (long) BYTES_PER_ROW * below.size();
            budget.hold(bytes);
            below.forEach(row -> observe(branch.level(), row.json()));
            observeEmbeds(branch.level(), below);
            budget.hold(-bytes);
        }
    }

    /** Returns whether rows that are yet to come could decide that this level's rows are not to be grouped. */
    boolean mayGroup(SelectLevel level) {
        return !undecided(level, true).isEmpty();
    }

    /**
     * Binds the query again, with {@code count()} wherever no row had the field.
     *
     * @param topOnly whether to decide only the counts that would group the top level
     */
    QueryStages decide(QueryStages stages, boolean topOnly) {
        Set<Integer> levels = undecided(stages.level(), topOnly);
        if (levels.isEmpty()) {
            return stages;
        }
        try {
            return bind(levels);
        } catch (Problem invalid) {
            // Where no row came at all, a query that makes sense only with a field is taken to mean one.
            if (!levels.retainAll(withRows)) {
                throw invalid;
            }
            return bind(levels);
        }
    }

    private QueryStages bind(Set<Integer> levels) {
        Set<Integer> all = new HashSet<>(counting);
        all.addAll(levels);
        QueryStages stages = binder.apply(all);
        counting.addAll(levels);
        return stages;
    }

    private Set<Integer> undecided(SelectLevel level, boolean liftedOnly) {
        Set<Integer> levels = new HashSet<>();
        if (level.hasBareCount() && !withField.contains(level.number())) {
            levels.add(level.number());
        }
        for (SelectLevel.Branch branch : level.branches()) {
            if (!liftedOnly || branch.lifts()) {
                levels.addAll(undecided(branch.level(), liftedOnly));
            }
        }
        return levels;
    }
}
