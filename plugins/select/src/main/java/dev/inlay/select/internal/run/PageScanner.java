package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.select.internal.plan.QueryStages;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Page;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;

/** Reads the service's pages until it has enough top-level rows that pass the filters, and then sorts them. */
final class PageScanner {
    /**
     * The rows that passed the filters, in order.
     *
     * @param complete whether every page was read
     */
    record ScanResult(List<Json> rows, boolean complete) {}

    private final Exchange exchange;
    private final QueryStages stages;
    private final WorkBudget budget;
    private final long enough;
    private final List<Json> passed = new ArrayList<>();
    private final List<Json> undecided = new ArrayList<>();

    /** It stops reading once {@code enough} rows have passed. */
    PageScanner(Exchange exchange, QueryStages stages, WorkBudget budget, long enough) {
        this.exchange = exchange;
        this.stages = stages;
        this.budget = budget;
        this.enough = enough;
    }

    Future<ScanResult> from(Page page) {
        return read(page).compose(complete -> order().map(rows -> new ScanResult(rows, complete)));
    }

    private Future<Boolean> read(Page page) {
        return exchange.compute(() -> undecided.addAll(onFields(page.rows()))).compose(filtered -> goOn(page));
    }

    private List<Json> onFields(List<Json> rows) {
        return stages.onFields().isEmpty()
                ? rows
                : jsons(new RowEvaluator(budget)
                        .filter(
                                rows.stream()
                                        .<Row>map(RowEvaluator.UnresolvedRow::new)
                                        .toList(),
                                stages.onFields()));
    }

    private Future<Boolean> goOn(Page page) {
        boolean more = page.hasNext();
        // Lookups are delayed until their results could end the scan, so that they take as few batches as possible.
        if (more && passed.size() + undecided.size() < enough) {
            return exchange.next(page).compose(this::read);
        }
        return decide().compose(decided -> more && passed.size() < enough
                ? exchange.next(page).compose(this::read)
                : Future.succeededFuture(!more));
    }

    /**
     * Applies the filters that need lookups. A failed lookup would change which rows match, so it fails the request
     * even when failures are set to be omitted.
     */
    private Future<Boolean> decide() {
        List<Json> rows = List.copyOf(undecided);
        undecided.clear();
        if (stages.onEmbeds().isEmpty()) {
            return Future.succeededFuture(passed.addAll(rows));
        }
        return exchange.resolveStrictly(rows, stages.toFilter())
                .compose(resolved -> exchange.compute(
                        () -> passed.addAll(jsons(new RowEvaluator(budget).filter(resolved, stages.onEmbeds())))));
    }

    private Future<List<Json>> order() {
        List<SelectLevel.Sort> order = stages.level().order();
        if (order.isEmpty() || passed.size() < 2) {
            return Future.succeededFuture(passed);
        }
        return exchange.resolveStrictly(passed, stages.toOrder())
                .compose(resolved -> exchange.compute(() -> jsons(new RowEvaluator(budget).sort(resolved, order))));
    }

    private static List<Json> jsons(List<Row> rows) {
        return rows.stream().map(Row::json).toList();
    }
}
