package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.json.Splice;
import dev.inlay.model.Envelope;
import dev.inlay.model.Paging;
import dev.inlay.model.Query;
import dev.inlay.select.internal.plan.Level;
import dev.inlay.select.internal.plan.Stages;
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
 * One {@code select} request: it gathers the top level's rows, resolves their embeds, and puts them in the envelope.
 *
 * @param pushed the filters that the service was handed too
 * @param offsetIsTheirs whether {@code offset} is left to the service, so that the gateway cannot link to a next page
 */
record Selection(
        Stages stages, Preferences wishes, Request request, Envelope envelope, Query pushed, boolean offsetIsTheirs)
        implements Operation {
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
        if (steers()) {
            notes.add("The gateway filters, orders or limits the rows itself, so it reads "
                    + (enough() < Level.ALL ? "pages until it has " + enough() + " rows." : "every page."));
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
        WorkBudget effort = new WorkBudget();
        Projection projection = new Projection(new Evaluator(effort), exchange::count);
        return exchange.forward().compose(page -> {
            if (!steers()) {
                return show(exchange, page.rows()).map(rows -> onePage(page, rows, projection));
            }
            return new PageScanner(exchange, stages, effort, enough())
                    .from(page)
                    .compose(gathered -> {
                        List<Json> chosen =
                                page.isList() ? Evaluator.slice(gathered.rows(), stages.level()) : gathered.rows();
                        if (chosen.isEmpty()
                                && !page.isList()
                                && !wishes.object()
                                && !stages.level().filters().isEmpty()) {
                            throw PostgrestErrors.of(
                                    404,
                                    "PGRST116",
                                    "The entity does not pass the request's filters",
                                    Json.string("The result contains 0 rows"),
                                    null);
                        }
                        return show(exchange, chosen).map(rows -> steered(exchange, page, gathered, rows, projection));
                    });
        });
    }

    /** Whether the gateway, not the service, decides which rows the answer has. */
    private boolean steers() {
        return !request.isWrite() && (stages.level().narrows() || wishes.count() || wishes.object());
    }

    /** How many passing rows make the answer certain. */
    private long enough() {
        Level level = stages.level();
        if (!level.order().isEmpty() || wishes.count()) {
            return Level.ALL;
        }
        return level.offset() + (wishes.object() ? Math.min(level.limit(), 2) : level.limit());
    }

    private Future<List<Row>> show(Exchange exchange, List<Json> rows) {
        if (wishes.object() && rows.size() != 1) {
            throw PostgrestErrors.of(
                    406,
                    "PGRST116",
                    "Cannot coerce the result to a single JSON object",
                    Json.string("The result contains " + rows.size() + " rows"),
                    null);
        }
        return exchange.resolve(rows, stages.toShow());
    }

    private Answer onePage(Page page, List<Row> rows, Projection projection) {
        Answer answer = answer(page, page.edit(), rows, projection);
        if (request.isWrite()) {
            return wishes.count() ? answer.withHeader("Content-Range", "*/" + rows.size()) : answer;
        }
        return page.isList() ? answer.withHeader("Content-Range", range(0, rows.size(), "*")) : answer;
    }

    private Answer steered(
            Exchange exchange, Page page, PageScanner.Gathered gathered, List<Row> rows, Projection projection) {
        long offset = page.isList() ? stages.level().offset() : 0;
        int total = gathered.rows().size();
        String range = range(offset, rows.size(), wishes.count() ? Integer.toString(total) : "*");
        if (wishes.count() && offset > total) {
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
        Answer answer = answer(page, splice, rows, projection).withHeader("Content-Range", range);
        if (!page.isList()) {
            return answer;
        }
        long end = offset + rows.size();
        boolean more = !rows.isEmpty() && !wishes.object() && !offsetIsTheirs && (end < total || !gathered.complete());
        String next = more ? exchange.url(request.query().with("offset", Long.toString(end))) : null;
        boolean inBody = replacePaging(page.body(), splice, next, gathered);
        answer = answer.withHeader("Link", next == null || inBody ? "" : "<" + next + ">; rel=\"next\"");
        if (!stages.level().filters().isEmpty()) {
            answer = answer.withHeader("X-Total-Count", "");
        }
        return wishes.count() && rows.size() < total ? answer.withStatus(206) : answer;
    }

    /** Puts the gateway's own next link and total where the service had its own, and says whether the link is there. */
    private boolean replacePaging(Json body, Splice splice, @Nullable String next, PageScanner.Gathered gathered) {
        Json total = envelope.total() == null ? null : envelope.total().get(body);
        if (total != null && gathered.complete()) {
            splice.replace(total, out -> out.value(gathered.rows().size()));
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

    private Answer answer(Page page, Splice splice, List<Row> rows, Projection projection) {
        Level level = stages.level();
        if (wishes.object()) {
            return Answer.composed(projection.one(level, rows.get(0)))
                    .withHeader("Content-Type", Preferences.OBJECT + "; charset=utf-8");
        }
        Json holder = !page.isList()
                ? null
                : page.body().isArray() ? page.body() : envelope.items().get(page.body());
        if (holder != null && (holder.isArray() || !rows.isEmpty())) {
            splice.replace(holder, projection.list(level, rows));
        } else if (page.isList() && steers() && !(rows.isEmpty() && page.rows().isEmpty())) {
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
