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
import java.util.OptionalLong;

/** Reads the service's pages until it has enough top-level rows that pass the filters, and then sorts them unless they are to be grouped. */
final class PageScanner {
    /**
     * The rows that passed the filters, in order.
     *
     * @param complete whether every page was read
     * @param total the service's exact total, as of the last page that was read
     */
    record ScanResult(List<Json> rows, boolean complete, OptionalLong total) {}

    private final Exchange exchange;
    private final RowSource source;
    private final QueryStages stages;
    private final WorkBudget budget;
    private final long enough;
    private final boolean needsTotal;
    private final List<Json> passed = new ArrayList<>();
    private final List<Json> undecided = new ArrayList<>();

    /** It stops reading once {@code enough} rows have passed and, with {@code needsTotal}, a page has given its total. */
    PageScanner(
            Exchange exchange,
            RowSource source,
            QueryStages stages,
            WorkBudget budget,
            long enough,
            boolean needsTotal) {
        this.needsTotal = needsTotal;
        this.exchange = exchange;
        this.source = source;
        this.stages = stages;
        this.budget = budget;
        this.enough = enough;
    }

    Future<ScanResult> from(Page page) {
        return read(page).compose(last -> order().map(rows -> new ScanResult(rows, !last.hasNext(), last.total())));
    }

    /** Returns the last page that it reads. */
    private Future<Page> read(Page page) {
        return exchange.compute(() ->
                        undecided.addAll(new RowEvaluator(budget).filterUnresolved(page.rows(), stages.onFields())))
                .compose(filtered -> goOn(page));
    }

    private Future<Page> goOn(Page page) {
        boolean more = page.hasNext();
        // Lookups are delayed until their results could end the scan, so that they take as few batches as possible.
        if (more
                && (passed.size() + undecided.size() < enough
                        || (needsTotal && page.total().isEmpty()))) {
            return source.next(page).compose(this::read);
        }
        return decide().compose(decided ->
                more && passed.size() < enough ? source.next(page).compose(this::read) : Future.succeededFuture(page));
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
        return source.resolve(rows, stages.toFilter(), true)
                .compose(resolved -> exchange.compute(
                        () -> passed.addAll(jsons(new RowEvaluator(budget).filter(resolved, stages.onEmbeds())))));
    }

    private Future<List<Json>> order() {
        List<SelectLevel.Sort> order = stages.level().order();
        if (order.isEmpty() || stages.level().grouping() != null || passed.size() < 2) {
            return Future.succeededFuture(passed);
        }
        return source.resolve(passed, stages.toOrder(), true)
                .compose(resolved -> exchange.compute(() -> jsons(new RowEvaluator(budget).sort(resolved, order))));
    }

    private static List<Json> jsons(List<Row> rows) {
        return rows.stream().map(Row::json).toList();
    }
}
