package dev.inlay.select.internal.run;

import dev.inlay.model.Envelope;
import dev.inlay.model.Query;
import dev.inlay.select.internal.plan.QueryStages;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.plan.SelectQuery;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Plan;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;

/**
 * One planned {@code select} request. It has the top-level rows selected, and then written as the response.
 *
 * @param pushed the parameters that were added for the service, so that it sends fewer rows
 * @param rowWrite whether it is a write that was sent to its row's URL
 */
record SelectOperation(SelectQuery query, SelectRequest request, Envelope envelope, Query pushed, boolean rowWrite)
        implements Operation {
    /** What one part of a compiled pattern takes in memory with its matcher, and in time for each character. */
    private static final int BYTES_PER_PATTERN_PART = 160;

    private static final int NANOS_PER_PATTERN_PART = 16;

    @Override
    public long nanosPerByte() {
        return NANOS_PER_PATTERN_PART * query.patternSize();
    }

    @Override
    public Plan plan() {
        return query.stages().whole();
    }

    @Override
    public boolean needsJson() {
        return true;
    }

    @Override
    public Handling handling(int status) {
        return meansNoRows(status) ? Handling.NO_ROWS : Handling.COMPOSE;
    }

    /** A write's 204 does not, because an empty array would say that no row was written. */
    private boolean meansNoRows(int status) {
        if (request.http().isWrite()) {
            return rowWrite && status == 404;
        }
        if (request.skipped() > 0 && (status == 204 || status == 416)) {
            // The gateway's own offset may lie past the end.
            return true;
        }
        return status == 204 && (request.unwrap() || query.stages().level().mayGroup());
    }

    @Override
    public List<String> notes() {
        QueryStages stages = query.stages();
        List<String> notes = new ArrayList<>();
        if (request.selectsRows(stages.level())) {
            long needed = request.preferences().count() && !request.canCountByTotal(stages.level())
                    ? SelectLevel.ALL
                    : request.rowsNeeded(stages.level());
            notes.add("The gateway filters, orders or limits the rows itself, so it reads "
                    + (needed < SelectLevel.ALL ? "pages until it has " + needed + " rows." : "every page."));
            if (request.preferences().count() && needed < SelectLevel.ALL) {
                notes.add("The count is the service's exact total; without one, every page is read.");
            }
        }
        if (!stages.toFilter().steps().isEmpty() || !stages.toOrder().steps().isEmpty()) {
            notes.add(
                    "The lookups that decide the rows or their order come first; the others are made only for the rows that are left.");
        }
        if (!pushed.isEmpty()) {
            notes.add("The service is handed " + pushed + " too, so that it sends fewer rows.");
        }
        return notes;
    }

    @Override
    public Future<Answer> run(Exchange exchange) {
        WorkBudget budget = new WorkBudget(exchange::charge);
        if (query.patternSize() > 0) {
            budget.hold(BYTES_PER_PATTERN_PART * query.patternSize());
        }
        RowEvaluator evaluator = new RowEvaluator(budget);
        Projection projection = new Projection(
                evaluator, budget, exchange::count, request.preferences().stripNulls());
        return exchange.forward()
                .compose(page -> new RowSelector(exchange, query, request, evaluator, budget)
                        .select(page)
                        .map(selection -> {
                            Answer answer = new SelectResponse(
                                            request, envelope, selection.page(), selection, projection)
                                    .build(exchange::url);
                            boolean empty = page.isList() && page.rows().isEmpty() && (rowWrite || meansNoRows(204));
                            return empty && answer.status() == 0 ? answer.withStatus(200) : answer;
                        }));
    }
}
