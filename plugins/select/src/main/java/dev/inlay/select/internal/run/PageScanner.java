package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.select.internal.plan.Level;
import dev.inlay.select.internal.plan.Stages;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Page;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;

/** Finds the top level's rows: it reads on through the service's pages until they are certain, filters, and orders. */
final class PageScanner {
    /**
     * The rows that passed the filters, in order.
     *
     * @param complete whether every page was read
     */
    record Gathered(List<Json> rows, boolean complete) {}

    private final Exchange exchange;
    private final Stages stages;
    private final WorkBudget effort;
    private final long enough;
    private final List<Json> passed = new ArrayList<>();
    private final List<Json> undecided = new ArrayList<>();

    /** It stops reading once {@code enough} rows have passed. */
    PageScanner(Exchange exchange, Stages stages, WorkBudget effort, long enough) {
        this.exchange = exchange;
        this.stages = stages;
        this.effort = effort;
        this.enough = enough;
    }

    Future<Gathered> from(Page page) {
        return read(page).compose(complete -> order().map(rows -> new Gathered(rows, complete)));
    }

    private Future<Boolean> read(Page page) {
        undecided.addAll(jsons(new Evaluator(effort)
                .filter(page.rows().stream().<Row>map(Evaluator.Bare::new).toList(), stages.onFields())));
        boolean more = page.hasNext();
        // Lookups wait until they could end the reading, so that they go in as few batches as can be.
        if (more && passed.size() + undecided.size() < enough) {
            return exchange.next(page).compose(this::read);
        }
        return decide().compose(decided -> more && passed.size() < enough
                ? exchange.next(page).compose(this::read)
                : Future.succeededFuture(!more));
    }

    /** A failed lookup here would change which rows there are, so it fails the request even under omit. */
    private Future<Boolean> decide() {
        List<Json> rows = List.copyOf(undecided);
        undecided.clear();
        if (stages.onEmbeds().isEmpty()) {
            return Future.succeededFuture(passed.addAll(rows));
        }
        return exchange.resolveStrictly(rows, stages.toFilter())
                .map(resolved -> passed.addAll(jsons(new Evaluator(effort).filter(resolved, stages.onEmbeds()))));
    }

    private Future<List<Json>> order() {
        List<Level.Sort> order = stages.level().order();
        if (order.isEmpty() || passed.size() < 2) {
            return Future.succeededFuture(passed);
        }
        return exchange.resolveStrictly(passed, stages.toOrder())
                .map(resolved -> jsons(new Evaluator(effort).sort(resolved, order)));
    }

    private static List<Json> jsons(List<Row> rows) {
        return rows.stream().map(Row::json).toList();
    }
}
