package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.select.internal.plan.QueryStages;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.plan.SelectQuery;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Fetches one request's pages and related rows. Where the query has a bare {@code count}, it shows them all to {@link
 * BareCounts}, and keeps the pages that it had to read ahead for that.
 */
final class RowSource {
    private final Exchange exchange;
    private final QueryStages stages;
    private final WorkBudget budget;
    private final @Nullable BareCounts counts;
    private final Map<Page, Page> readAhead = new IdentityHashMap<>(0);

    RowSource(Exchange exchange, SelectQuery query, WorkBudget budget) {
        this.exchange = exchange;
        this.stages = query.stages();
        this.budget = budget;
        this.counts = stages.hasBareCount() ? new BareCounts(query::withCountsAt, budget) : null;
    }

    Future<Page> next(Page page) {
        Page known = readAhead.get(page);
        return known == null ? exchange.next(page) : Future.succeededFuture(known);
    }

    /** With {@code strict}, a failed lookup fails it even under {@code on-error: omit}. */
    Future<List<Row>> resolve(List<Json> rows, Plan plan, boolean strict) {
        Future<List<Row>> resolved = strict ? exchange.resolveStrictly(rows, plan) : exchange.resolve(rows, plan);
        BareCounts observer = counts;
        return observer == null
                ? resolved
                : resolved.compose(found -> exchange.compute(() -> {
                    observer.observeEmbeds(stages.level(), found);
                    return found;
                }));
    }

    /**
     * Returns the query with the bare counts decided that would group the top level. It reads pages, if {@code
     * mayPage}, until each has turned out to be a field or the list has ended.
     */
    Future<QueryStages> decideTopCounts(Page page, boolean mayPage) {
        BareCounts observer = counts;
        if (observer == null || !observer.mayGroup(stages.level())) {
            return Future.succeededFuture(stages);
        }
        return observe(observer, page).compose(observed -> {
            if (!mayPage || !observer.mayGroup(stages.level()) || !page.hasNext()) {
                return Future.succeededFuture(observer.decide(stages, true));
            }
            return exchange.next(page).compose(next -> {
                readAhead.put(page, next);
                return decideTopCounts(next, true);
            });
        });
    }

    private Future<List<Row>> observe(BareCounts observer, Page page) {
        SelectLevel level = stages.level();
        Plan spreads = QueryStages.toLiftedCounts(level);
        return exchange.compute(() -> {
                    page.rows().forEach(row -> observer.observe(level, row));
                    return spreads.steps().isEmpty()
                            ? List.<Json>of()
                            : new RowEvaluator(budget).filterUnresolved(page.rows(), stages.onFields());
                })
                .compose(rows -> resolve(rows, spreads, true));
    }

    /** Returns the query with its remaining bare counts decided. All rows must have been resolved by now. */
    QueryStages decideCounts(QueryStages current) {
        return counts == null ? current : counts.decide(current, false);
    }
}
