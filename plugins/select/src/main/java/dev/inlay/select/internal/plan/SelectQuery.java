package dev.inlay.select.internal.plan;

import dev.inlay.model.Access;
import dev.inlay.model.Limits;
import dev.inlay.select.internal.syntax.Clause;
import dev.inlay.select.internal.syntax.SelectItem;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Set;

/**
 * A parsed query that is bound to one route. It is immutable, so requests with the same query share it.
 *
 * @param stages the query with each bare {@code count} as a field, where only the rows can tell otherwise
 * @param patternSize the parts of all its compiled patterns together
 */
public record SelectQuery(
        List<SelectItem> items,
        List<Clause> clauses,
        Access access,
        Limits limits,
        QueryStages stages,
        long patternSize) {
    public static SelectQuery bind(List<SelectItem> items, List<Clause> clauses, Access access, Limits limits) {
        LongSummaryStatistics patterns = new LongSummaryStatistics();
        SelectLevel level = new QueryBinder(limits, Set.of(), patterns).bind(items, clauses, access);
        return new SelectQuery(items, clauses, access, limits, QueryStages.of(level), patterns.getSum());
    }

    /** Binds the query again, with {@code count()} for the bare {@code count} at the levels of these numbers. */
    public QueryStages withCountsAt(Set<Integer> levels) {
        return QueryStages.of(new QueryBinder(limits, levels, size -> {}).bind(items, clauses, access));
    }
}
