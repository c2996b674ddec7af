package dev.inlay.internal.load;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.upstream.UpstreamResponse;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Paging;
import dev.inlay.model.Query;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Fetches one batch, page after page, and tells of each of its keys. It lives on the event loop of its request. */
final class BatchFetch {
    private final LookupContext fanout;
    private final Upstream upstream;
    private final Lookup lookup;
    private final Batch batch;
    private final RowMatcher matcher;
    private final Supplier<MultiMap> headers;
    private final Query extra;
    private BiConsumer<Key, LookupResult> sink = (key, found) -> {};
    private @Nullable LookupCall call;
    private @Nullable Freshness freshness;
    private boolean over;

    BatchFetch(
            LookupContext fanout,
            Upstream upstream,
            Lookup lookup,
            Batch batch,
            RowMatcher matcher,
            Supplier<MultiMap> headers,
            Query extra) {
        this.fanout = fanout;
        this.upstream = upstream;
        this.lookup = lookup;
        this.batch = batch;
        this.matcher = matcher;
        this.headers = headers;
        this.extra = extra;
    }

    List<Key> keys() {
        return batch.keys();
    }

    void start(BiConsumer<Key, LookupResult> told) {
        sink = told;
        if (!over) {
            read(batch.target(), batch.keys().size());
        }
    }

    void cancel() {
        over = true;
        if (call != null) {
            call.cancel();
        }
    }

    private void read(String target, int keys) {
        String whole = extra.isEmpty() ? target : Query.of(target).with(extra).on(target);
        UpstreamRequest sent =
                new UpstreamRequest(HttpMethod.valueOf(lookup.method()), whole, headers.get(), batch.body(), true);
        LookupCall page = new LookupCall(fanout, upstream, sent, extra, lookup.resource(), keys);
        call = page;
        page.start().compose(answer -> answered(answer, page.target())).onFailure(this::fail);
    }

    private Future<Void> answered(UpstreamResponse answer, String target) {
        boolean firstPage = freshness == null;
        Freshness own = Freshness.of(answer.headers(), fanout.time().nanos());
        Freshness all = freshness == null ? own : freshness.and(own);
        freshness = all;
        boolean missing = answer.status() == 404 || answer.status() == 410;
        // Django REST Framework, for one, says 404 to the page after the last.
        boolean pastTheEnd = missing && !firstPage && lookup.envelope().next() instanceof Paging.Numbered;
        if (missing && firstPage && !lookup.batch()) {
            LookupResult absent = LookupResult.absent(
                    UpstreamErrors.relayed(answer, "Entity '" + batch.keys().get(0) + "' not found"), all);
            finish(key -> absent);
        } else if (answer.status() == 204 || pastTheEnd) {
            finish(key -> LookupResult.of(matcher.rowsOf(key), all));
        } else if (!answer.isSuccess()) {
            throw UpstreamErrors.of(answer, upstream.service(), "a lookup of '" + lookup.resource() + "'");
        } else if (!over) {
            return answer.body().json(fanout.context()).map(body -> {
                page(body, answer.headers(), target, all);
                return null;
            });
        }
        return Future.succeededFuture();
    }

    private void page(Json body, MultiMap answerHeaders, String target, Freshness all) {
        int rows = matcher.add(body);
        if (rows < 0) {
            throw new Problem(
                    502,
                    "The service '" + upstream.service() + "' answered a lookup of '" + lookup.resource() + "' with "
                            + (lookup.one()
                                    ? "no entity at '" + lookup.envelope().item()
                                    : "no list at '" + lookup.envelope().items())
                            + "'");
        }
        String next = matcher.isComplete()
                ? null
                : Pagination.next(
                        upstream.service(), lookup.envelope().next(), target, answerHeaders, body, rows, null);
        if (next == null) {
            finish(key -> LookupResult.of(matcher.rowsOf(key), all));
        } else if (!over) {
            fanout.spend(1);
            read(next, 0);
        }
    }

    private void fail(Throwable failure) {
        LookupResult failed = failure instanceof LimitExceeded limit
                ? LookupResult.failed(limit)
                : LookupResult.failed(UpstreamErrors.of(failure, upstream.service()));
        finish(key -> failed);
    }

    private void finish(Function<Key, LookupResult> found) {
        if (!over) {
            over = true;
            batch.keys().forEach(key -> sink.accept(key, found.apply(key)));
        }
    }
}
