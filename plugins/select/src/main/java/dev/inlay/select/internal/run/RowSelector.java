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
            return request.selectsRows(stages.level())
                    ? scan(first, first.isList() ? request.skipped() : 0)
                    : show(first, first.rows(), null, OptionalLong.empty());
        });
    }

    /** Selects from a list that lacks its first {@code skipped} rows. */
    private Future<Selection> scan(Page first, long skipped) {
        SelectLevel level = stages.level();
        boolean count = request.preferences().count();
        boolean pastTheEnd = skipped > 0 && first.rows().isEmpty() && !first.hasNext();
        if ((pastTheEnd && count && first.total().isEmpty()) || first.mayIgnoreOffset()) {
            return exchange.restart().compose(start -> scan(start, 0));
        }
        boolean byTotal = count && request.canCountByTotal(level);
        long enough = count && !byTotal ? SelectLevel.ALL : request.rowsNeeded(level) - skipped;
        return new PageScanner(exchange, source, stages, budget, enough, byTotal)
                .from(first)
                .compose(scan -> {
                    checkEntity(first, scan);
                    OptionalLong total = scan.complete() && !pastTheEnd
                            ? OptionalLong.of(skipped + scan.rows().size())
                            : byTotal ? scan.total() : OptionalLong.empty();
                    return show(
                            first, scan.rows(), first.isList() ? request.range().after(skipped) : null, total);
                });
    }

    private void checkEntity(Page first, PageScanner.ScanResult scan) {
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
    }

    private Future<Selection> show(Page first, List<Json> rows, @Nullable RowRange range, OptionalLong total) {
        if (stages.level().grouping() != null) {
            return showGroups(first, rows, range);
        }
        List<Json> chosen = checkObject(range == null ? rows : range.slice(rows));
        return source.resolve(chosen, stages.toOutput(), false)
                .map(resolved ->
                        new Selection(first, source.decideCounts(stages).level(), resolved, total));
    }

    /** Any failed lookup would change the groups, so it fails the request even when failures are set to be omitted. */
    private Future<Selection> showGroups(Page first, List<Json> rows, @Nullable RowRange range) {
        return source.resolve(rows, stages.toOutput(), true)
                .compose(resolved -> exchange.compute(() -> {
                    SelectLevel level = source.decideCounts(stages).level();
                    List<Row> groups = evaluator.groups(resolved, level);
                    return new Selection(
                            first,
                            level,
                            checkObject(range == null ? groups : range.slice(groups)),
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
