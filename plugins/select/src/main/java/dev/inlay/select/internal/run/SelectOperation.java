package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.json.Splice;
import dev.inlay.model.Envelope;
import dev.inlay.model.Paging;
import dev.inlay.model.Query;
import dev.inlay.select.internal.plan.QueryStages;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Request;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs one {@code select} request. It collects the top-level rows, fetches their embeds, and writes them into the
 * service's response envelope.
 *
 * @param pushed the filters that were also sent to the service
 * @param serviceOwnsOffset whether {@code offset} is left to the service, so that the gateway cannot link to a next
 *     page
 * @param patternSize the parts of all its compiled patterns together
 */
record SelectOperation(
        QueryStages stages,
        Preferences preferences,
        Request request,
        Envelope envelope,
        Query pushed,
        boolean serviceOwnsOffset,
        long patternSize)
        implements Operation {
    /** What one part of a compiled pattern takes in memory with its matcher, and in time for each character. */
    private static final int BYTES_PER_PATTERN_PART = 160;

    private static final int NANOS_PER_PATTERN_PART = 16;

    @Override
    public long nanosPerByte() {
        return NANOS_PER_PATTERN_PART * patternSize;
    }

    @Override
    public Plan plan() {
        return stages.whole();
    }

    @Override
    public boolean needsJson() {
        return true;
    }

    @Override
    public List<String> notes() {
        List<String> notes = new ArrayList<>();
        if (selectsRows()) {
            notes.add("The gateway filters, orders or limits the rows itself, so it reads "
                    + (enough() < SelectLevel.ALL ? "pages until it has " + enough() + " rows." : "every page."));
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
        if (patternSize > 0) {
            budget.hold(BYTES_PER_PATTERN_PART * patternSize);
        }
        Projection projection = new Projection(new RowEvaluator(budget), budget, exchange::count);
        return exchange.forward().compose(page -> {
            if (!selectsRows()) {
                return show(exchange, page.rows()).map(rows -> onePage(page, rows, projection));
            }
            return new PageScanner(exchange, stages, budget, enough())
                    .from(page)
                    .compose(scan -> {
                        List<Json> chosen =
                                page.isList() ? RowEvaluator.slice(scan.rows(), stages.level()) : scan.rows();
                        if (chosen.isEmpty()
                                && !page.isList()
                                && !preferences.object()
                                && !stages.level().filters().isEmpty()) {
                            throw PostgrestErrors.of(
                                    404,
                                    "PGRST116",
                                    "The entity does not pass the request's filters",
                                    Json.string("The result contains 0 rows"),
                                    null);
                        }
                        return show(exchange, chosen)
                                .map(rows -> selectedResponse(exchange, page, scan, rows, projection));
                    });
        });
    }

    /** Returns whether the gateway, rather than the service, decides which rows the response has. */
    private boolean selectsRows() {
        return !request.isWrite() && (stages.level().narrows() || preferences.count() || preferences.object());
    }

    /** Returns how many rows must pass the filters before the scan can stop. */
    private long enough() {
        SelectLevel level = stages.level();
        if (!level.order().isEmpty() || preferences.count()) {
            return SelectLevel.ALL;
        }
        return level.offset() + (preferences.object() ? Math.min(level.limit(), 2) : level.limit());
    }

    private Future<List<Row>> show(Exchange exchange, List<Json> rows) {
        if (preferences.object() && rows.size() != 1) {
            throw PostgrestErrors.of(
                    406,
                    "PGRST116",
                    "Cannot coerce the result to a single JSON object",
                    Json.string("The result contains " + rows.size() + " rows"),
                    null);
        }
        return exchange.resolve(rows, stages.toOutput());
    }

    private Answer onePage(Page page, List<Row> rows, Projection projection) {
        Answer response = response(page, page.edit(), rows, projection);
        if (request.isWrite()) {
            return preferences.count() ? response.withHeader("Content-Range", "*/" + rows.size()) : response;
        }
        return page.isList() ? response.withHeader("Content-Range", range(0, rows.size(), "*")) : response;
    }

    private Answer selectedResponse(
            Exchange exchange, Page page, PageScanner.ScanResult scan, List<Row> rows, Projection projection) {
        long offset = page.isList() ? stages.level().offset() : 0;
        int total = scan.rows().size();
        String range = range(offset, rows.size(), preferences.count() ? Integer.toString(total) : "*");
        if (preferences.count() && offset > total) {
            throw PostgrestErrors.of(
                            416,
                            "PGRST103",
                            "Requested range not satisfiable",
                            Json.string("An offset of " + offset + " was requested, but there are only " + total
                                    + " rows."),
                            null)
                    .withHeader("Content-Range", range);
        }
        Splice splice = page.edit();
        Answer response = response(page, splice, rows, projection).withHeader("Content-Range", range);
        if (!page.isList()) {
            return response;
        }
        long end = offset + rows.size();
        boolean more =
                !rows.isEmpty() && !preferences.object() && !serviceOwnsOffset && (end < total || !scan.complete());
        String next = more ? exchange.url(request.query().with("offset", Long.toString(end))) : null;
        boolean inBody = replacePaging(page.body(), splice, next, scan);
        response = response.withHeader("Link", next == null || inBody ? "" : "<" + next + ">; rel=\"next\"");
        if (!stages.level().filters().isEmpty()) {
            response = response.withHeader("X-Total-Count", "");
        }
        return preferences.count() && rows.size() < total ? response.withStatus(206) : response;
    }

    /** Replaces the service's next link and total with the gateway's, and returns whether the body has a next link. */
    private boolean replacePaging(Json body, Splice splice, @Nullable String next, PageScanner.ScanResult scan) {
        Json total = envelope.total() == null ? null : envelope.total().get(body);
        if (total != null && scan.complete()) {
            splice.replace(total, out -> out.value(scan.rows().size()));
        } else if (total != null && !stages.level().filters().isEmpty()) {
            splice.replace(total, Json.NULL);
        }
        Json cursor =
                envelope.next() instanceof Paging.Cursor paging ? paging.path().get(body) : null;
        if (cursor != null) {
            splice.replace(cursor, Json.NULL);
        }
        Json link = envelope.next() instanceof Paging.Url paging ? paging.path().get(body) : null;
        if (link != null) {
            splice.replace(link, out -> out.value(next));
        }
        return link != null;
    }

    private Answer response(Page page, Splice splice, List<Row> rows, Projection projection) {
        SelectLevel level = stages.level();
        if (preferences.object()) {
            return Answer.composed(projection.one(level, rows.get(0)))
                    .withHeader("Content-Type", Preferences.OBJECT + "; charset=utf-8");
        }
        Json holder = !page.isList()
                ? null
                : page.body().isArray() ? page.body() : envelope.items().get(page.body());
        if (holder != null && (holder.isArray() || !rows.isEmpty())) {
            splice.replace(holder, projection.list(level, rows));
        } else if (page.isList()
                && selectsRows()
                && !(rows.isEmpty() && page.rows().isEmpty())) {
            throw new Problem(
                    502,
                    "The service's answer has no single array at '" + envelope.items()
                            + "' to put the selected rows in");
        } else {
            rows.forEach(row -> splice.replace(row.json(), projection.one(level, row)));
        }
        return Answer.composed(splice);
    }

    private static String range(long offset, int rows, String total) {
        return (rows == 0 ? "*" : offset + "-" + (offset + rows - 1)) + "/" + total;
    }
}
