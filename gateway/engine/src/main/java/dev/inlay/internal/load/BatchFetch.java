package dev.inlay.internal.load;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.http.UserAgent;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.observe.PendingOutcome;
import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.ListReader;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.CheckedCall;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamCall;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.upstream.UpstreamResponse;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Query;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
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
    private final HalvedBatch.Fetches smallerFetches;
    private BiConsumer<Key, LookupResult> sink = (key, found) -> {};
    private @Nullable UpstreamCall call;
    private @Nullable HalvedBatch halves;
    private @Nullable Freshness freshness;
    /** The state of the list after its latest page; null before the first. */
    private @Nullable ListReader list;
    /** The latest response's body, if the check for {@code error} has parsed it. */
    private @Nullable Json checkedBody;

    private Revalidation revalidation = Revalidation.none();
    /** How the latest call is reported, which depends on whether its response can be used. */
    private PendingOutcome outcome = new PendingOutcome();

    private int rowsPerKey = Integer.MAX_VALUE;
    private boolean finished;

    BatchFetch(
            LookupContext lookups,
            Upstream upstream,
            Clock clock,
            Lookup lookup,
            Batch batch,
            RowMatcher matcher,
            Caller.Forwarded forwarded,
            HalvedBatch.Fetches smallerFetches) {
        this.lookups = lookups;
        this.upstream = upstream;
        this.clock = clock;
        this.lookup = lookup;
        this.batch = batch;
        this.matcher = matcher;
        this.forwarded = forwarded;
        this.smallerFetches = smallerFetches;
    }

    /**
     * Makes it stop paging once each key has this many rows. Each key then gets exactly that many, so a result of any
     * other length is a whole list.
     */
    BatchFetch stoppingAt(int rows) {
        rowsPerKey = rows;
        return this;
    }

    List<Key> keys() {
        return batch.keys();
    }

    /** Starts a fetch for the cache. {@code revalidatable} gives a key's expired entry, if that has an {@code ETag}. */
    void start(Function<Key, @Nullable LookupResult> revalidatable, BiConsumer<Key, LookupResult> resultSink) {
        if (batch.keys().size() == 1 && Revalidation.suits(lookup)) {
            revalidation = Revalidation.of(revalidatable.apply(batch.keys().get(0)));
        }
        start(resultSink);
    }

    void start(BiConsumer<Key, LookupResult> resultSink) {
        sink = resultSink;
        if (!finished) {
            read(firstRequest(), batch.keys().size());
        }
    }

    void cancel() {
        finished = true;
        outcome.accept();
        if (call != null) {
            call.cancel();
        }
        if (halves != null) {
            halves.cancel();
        }
    }

    private PageRequest firstRequest() {
        return new PageRequest(batch.target(), batch.body());
    }

    private void read(PageRequest page, int keys) {
        outcome.accept();
        outcome = new PendingOutcome();
        // No caller may replace a parameter that the template sets, such as a tenant.
        Query query = forwarded.query().isEmpty()
                ? Query.NONE
                : forwarded.query().only(each -> Query.of(batch.target()).get(each.name()) == null);
        UpstreamRequest request = UpstreamRequest.of(
                        upstream,
                        HttpMethod.valueOf(lookup.method()),
                        page.target(),
                        revalidation.addTo(UserAgent.addTo(
                                LookupCompression.addTo(lookups.caller().headersFor(forwarded), upstream.service()))),
                        page.body())
                .withQuery(query);
        call = lookups.client()
                .send(
                        request,
                        CallPolicy.lookup(
                                lookup.resource(), keys, lookups.stats().level()),
                        lookup.envelope().extensions().get(ErrorRule.class) == null ? null : this::checkForError,
                        outcome);
        call.response().compose(response -> onResponse(page, response)).onFailure(this::fail);
    }

    private Future<?> checkForError(UpstreamResponse response) {
        if (!response.isSuccess() || response.status() == 204) {
            return Future.succeededFuture();
        }
        return response.body().json(lookups.context()).map(body -> {
            if (ErrorRule.reportsFailure(lookup.envelope(), body)) {
                throw new CheckedCall.Reported(ErrorRule.failure(upstream.service(), name()));
            }
            checkedBody = body;
            return body;
        });
    }

    private Future<Void> onResponse(PageRequest asked, UpstreamResponse response) {
        LookupResult renewed = revalidation.renewedBy(response, clock.nanos());
        if (renewed != null) {
            if (!Revalidation.hasGrown(response)) {
                finish(key -> renewed);
            } else if (!finished) {
                lookups.budget().spend(1);
                read(asked, 0);
            }
            return Future.succeededFuture();
        }
        Freshness own = Freshness.of(response.headers(), clock.nanos());
        Freshness all = freshness == null ? own : freshness.and(own);
        freshness = all;
        int status = response.status();
        PageRequest answered = new PageRequest(response.target(), asked.body());
        TotalOnly counting = lookup.extensions().get(TotalOnly.class);
        if (counting != null && !(counting.zeroIfAbsent() && (status == 404 || status == 410))) {
            return onCount(answered, response, all);
        }
        NotFoundRule notFound = status == 404 ? lookup.extensions().get(NotFoundRule.class) : null;
        if (list == null && (lookup.batch() ? notFound != null : status == 404 || status == 410)) {
            onNotFound(response, notFound, all);
        } else if (list == null ? status == 204 : list.meansNoMoreRows(status)) {
            onPage(ListPage.withoutBody(answered, response.headers()), all);
        } else if (!response.isSuccess()) {
            throw UpstreamErrors.of(response, upstream.service(), name());
        } else if (!finished) {
            Future<Json> parsed = checkedBody != null
                    ? Future.succeededFuture(checkedBody)
                    : response.body().json(lookups.context());
            return parsed.map(body -> {
                ListPage page = matcher.add(answered, response.headers(), body);
                if (page == null) {
                    throw wrongShape();
                }
                onPage(page, all);
                return null;
            });
        }
        return Future.succeededFuture();
    }

    private void onNotFound(UpstreamResponse response, @Nullable NotFoundRule rule, Freshness all) {
        if (rule == NotFoundRule.EMPTY) {
            finish(key -> LookupResult.of(List.of(), all));
        } else if (batch.keys().size() == 1) {
            LookupResult absent = LookupResult.absent(
                    UpstreamErrors.relayed(response, "Entity '" + batch.keys().get(0) + "' not found"), all);
            finish(key -> absent);
        } else if (!finished) {
            outcome.accept();
            halves = new HalvedBatch(batch.keys(), this::finish);
            halves.start(smallerFetches);
        }
    }

    private Future<Void> onCount(PageRequest answered, UpstreamResponse response, Freshness all) {
        if (!response.isSuccess()) {
            throw UpstreamErrors.of(response, upstream.service(), name());
        }
        Future<Json> parsed = response.status() == 204 || checkedBody != null
                ? Future.succeededFuture(requireNonNullElse(checkedBody, Json.NULL))
                : response.body().json(lookups.context());
        return parsed.map(body -> {
            ListPage page = matcher.add(answered, response.headers(), body);
            if (page != null) {
                TotalOnly.checkRows(
                        upstream.service(),
                        lookup,
                        page,
                        matcher.rowsOf(batch.keys().get(0)));
            }
            List<Json> count = TotalOnly.read(upstream.service(), lookup, response.headers(), body);
            finish(key -> LookupResult.of(count, all));
            return null;
        });
    }

    private void onPage(ListPage page, Freshness all) {
        if (!matcher.isComplete()) {
            list = list == null
                    ? ListReader.first(
                            ListReader.Source.of(upstream.service(), lookup.envelope(), matcher.idOfRepeats(), name()),
                            firstRequest(),
                            page)
                    : list.then(page);
            if (!list.isWhole()) {
                if (batch.keys().stream().allMatch(key -> matcher.rowsOf(key).size() >= rowsPerKey)) {
                    list.refuseRepeat();
                    finish(key -> LookupResult.of(matcher.rowsOf(key).subList(0, rowsPerKey), all));
                    return;
                }
                PageRequest next = list.nextRequest();
                if (!finished) {
                    lookups.budget().spend(1);
                    read(next, 0);
                }
                return;
            }
        }
        finish(key -> LookupResult.of(matcher.rowsOf(key), all));
    }

    private Problem wrongShape() {
        String missing = lookup.one()
                ? "no entity at '" + lookup.envelope().item()
                : "no list at '" + lookup.envelope().items();
        return new Problem(
                502, "The service '" + upstream.service() + "' answered " + name() + " with " + missing + "'");
    }

    private String name() {
        return "a lookup of '" + lookup.resource() + "'";
    }

    private void fail(Throwable thrown) {
        Throwable failure = thrown instanceof CheckedCall.Reported reported ? reported.problem() : thrown;
        if (!(failure instanceof LimitExceeded)) {
            outcome.reject();
        }
        LookupResult failed = failure instanceof LimitExceeded limit
                ? LookupResult.failed(limit)
                : LookupResult.failed(UpstreamErrors.of(failure, upstream.service()));
        finish(key -> failed);
    }

    private void finish(Function<Key, LookupResult> found) {
        outcome.accept();
        if (!finished) {
            finished = true;
            batch.keys().forEach(key -> sink.accept(key, revalidation.tag(found.apply(key))));
        }
    }
}
