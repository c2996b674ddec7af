package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.select.internal.plan.QueryStages;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.plan.SelectQuery;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Page;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Works out the top-level rows or groups of one response from the service's pages, and resolves their embeds. */
final class RowSelector {
    private final Exchange exchange;
    private final SelectRequest request;
    private final RowEvaluator evaluator;
    private final WorkBudget budget;
    private final RowSource source;
    private QueryStages stages;

    RowSelector(
            Exchange exchange, SelectQuery query, SelectRequest request, RowEvaluator evaluator, WorkBudget budget) {
        this.exchange = exchange;
        this.request = request;
        this.evaluator = evaluator;
        this.budget = budget;
        this.source = new RowSource(exchange, query, budget);
        this.stages = query.stages();
    }

    Future<Selection> select(Page first) {
        return source.decideTopCounts(first, !request.http().isWrite()).compose(decided -> {
            stages = decided;
            if (!request.selectsRows(stages.level())) {
                return show(first.rows(), null, OptionalLong.empty());
            }
            long enough = request.preferences().count() ? SelectLevel.ALL : request.rowsNeeded(stages.level());
            return new PageScanner(exchange, source, stages, budget, enough)
                    .from(first)
                    .compose(scan -> show(first, scan));
        });
    }

    private Future<Selection> show(Page first, PageScanner.ScanResult scan) {
        if (!first.isList()
                && scan.rows().isEmpty()
                && !request.preferences().object()
                && !stages.level().filters().isEmpty()) {
            throw PostgrestErrors.of(
                    404,
                    "PGRST116",
                    "The entity does not pass the request's filters",
                    Json.string("The result contains 0 rows"),
                    null);
        }
        OptionalLong total = scan.complete() ? OptionalLong.of(scan.rows().size()) : OptionalLong.empty();
        return show(scan.rows(), first.isList() ? request.range() : null, total);
    }

    private Future<Selection> show(List<Json> rows, @Nullable RowRange range, OptionalLong total) {
        if (stages.level().grouping() != null) {
            return showGroups(rows, range);
        }
        List<Json> chosen = checkObject(range == null ? rows : range.slice(rows, 0));
        return source.resolve(chosen, stages.toOutput(), false)
                .map(resolved -> new Selection(source.decideCounts(stages).level(), resolved, total));
    }

    /** Any failed lookup would change the groups, so it fails the request even when failures are set to be omitted. */
    private Future<Selection> showGroups(List<Json> rows, @Nullable RowRange range) {
        return source.resolve(rows, stages.toOutput(), true)
                .compose(resolved -> exchange.compute(() -> {
                    SelectLevel level = source.decideCounts(stages).level();
                    List<Row> groups = evaluator.groups(resolved, level);
                    return new Selection(
                            level,
                            checkObject(range == null ? groups : range.slice(groups, 0)),
                            OptionalLong.of(groups.size()));
                }));
    }

    private <T> List<T> checkObject(List<T> rows) {
        if (request.preferences().object() && rows.size() != 1) {
            throw PostgrestErrors.of(
                    406,
                    "PGRST116",
                    "Cannot coerce the result to a single JSON object",
                    Json.string("The result contains " + rows.size() + " rows"),
                    null);
        }
        return rows;
    }
}
