package dev.inlay.internal.load;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamCall;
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
import org.jspecify.annotations.Nullable;

/**
 * Fetches all pages of one batch, and reports a result for each of its keys. It lives on the event loop of the request
 * that began it.
 */
final class BatchFetch {
    private final LookupContext lookups;
    private final Upstream upstream;
    private final Clock clock;
    private final Lookup lookup;
    private final Batch batch;
    private final RowMatcher matcher;
    private final Caller.Forwarded forwarded;
    private BiConsumer<Key, LookupResult> sink = (key, found) -> {};
    private @Nullable UpstreamCall call;
    private @Nullable Freshness freshness;
    private boolean finished;

    BatchFetch(
            LookupContext lookups,
            Upstream upstream,
            Clock clock,
            Lookup lookup,
            Batch batch,
            RowMatcher matcher,
            Caller.Forwarded forwarded) {
        this.lookups = lookups;
        this.upstream = upstream;
        this.clock = clock;
        this.lookup = lookup;
        this.batch = batch;
        this.matcher = matcher;
        this.forwarded = forwarded;
    }

    List<Key> keys() {
        return batch.keys();
    }

    void start(BiConsumer<Key, LookupResult> resultSink) {
        sink = resultSink;
        if (!finished) {
            read(batch.target(), batch.keys().size());
        }
    }

    void cancel() {
        finished = true;
        if (call != null) {
            call.cancel();
        }
    }

    private void read(String target, int keys) {
        // No caller may replace a parameter that the template sets, such as a tenant.
        Query query = forwarded.query().isEmpty()
                ? Query.NONE
                : forwarded.query().only(each -> Query.of(batch.target()).get(each.name()) == null);
        UpstreamRequest request = UpstreamRequest.of(
                        upstream,
                        HttpMethod.valueOf(lookup.method()),
                        target,
                        lookups.caller().headersFor(forwarded),
                        batch.body())
                .withQuery(query);
        call = lookups.client()
                .send(
                        request,
                        CallPolicy.lookup(
                                lookup.resource(), keys, lookups.stats().level()));
        call.response().compose(this::onResponse).onFailure(this::fail);
    }

    private Future<Void> onResponse(UpstreamResponse response) {
        boolean firstPage = freshness == null;
        Freshness own = Freshness.of(response.headers(), clock.nanos());
        Freshness all = freshness == null ? own : freshness.and(own);
        freshness = all;
        boolean missing = response.status() == 404 || response.status() == 410;
        // Django REST Framework, for one, says 404 to the page after the last.
        boolean pastTheEnd = missing && !firstPage && lookup.envelope().next() instanceof Paging.Numbered;
        if (missing && firstPage && !lookup.batch()) {
            LookupResult absent = LookupResult.absent(
                    UpstreamErrors.relayed(response, "Entity '" + batch.keys().get(0) + "' not found"), all);
            finish(key -> absent);
        } else if (response.status() == 204 || pastTheEnd) {
            finish(key -> LookupResult.of(matcher.rowsOf(key), all));
        } else if (!response.isSuccess()) {
            throw UpstreamErrors.of(response, upstream.service(), "a lookup of '" + lookup.resource() + "'");
        } else if (!finished) {
            return response.body().json(lookups.context()).map(body -> {
                page(body, response.headers(), response.target(), all);
                return null;
            });
        }
        return Future.succeededFuture();
    }

    private void page(Json body, MultiMap responseHeaders, String target, Freshness all) {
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
                        upstream.service(), lookup.envelope().next(), target, responseHeaders, body, rows, null);
        if (next == null) {
            finish(key -> LookupResult.of(matcher.rowsOf(key), all));
        } else if (!finished) {
            lookups.budget().spend(1);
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
        if (!finished) {
            finished = true;
            batch.keys().forEach(key -> sink.accept(key, found.apply(key)));
        }
    }
}
