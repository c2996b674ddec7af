package dev.inlay.internal.compose;

import dev.inlay.internal.http.Freshness;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.proxy.LinkRewriter;
import dev.inlay.internal.proxy.WriteInvalidator;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.resolve.Resolver;
import dev.inlay.internal.resolve.ResponseMetadata;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.model.Query;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs a plugin's operation for one request, as its {@link Exchange}, and enforces the deadline, the limits and
 * {@code on-error}.
 */
public final class OperationRunner implements Exchange {
    private final RequestContext request;
    private final Operation operation;
    private final WriteInvalidator invalidator;
    private final CourierFactory couriers;
    private final LookupContext lookups;
    private final ResponseMetadata metadata;
    private final Resolver resolver;
    private Clock.Timer deadline = Clock.Timer.NONE;
    private @Nullable BufferedResponse forwarded;
    private long pageBytes;
    private long entities;
    private boolean done;

    public OperationRunner(
            RequestContext request, Operation operation, WriteInvalidator invalidator, CourierFactory couriers) {
        this.invalidator = invalidator;
        this.couriers = couriers;
        this.request = request;
        this.operation = operation;
        this.lookups = request.startLookups();
        this.metadata = new ResponseMetadata(request.startedAt());
        this.resolver = new Resolver(
                request.deployment().catalog(),
                request.deployment().patterns(),
                request.deployment().loaders(),
                lookups,
                request.memory(),
                metadata);
    }

    public void start() {
        deadline = request.clock().after(request.limits().deadline().toNanos(), this::expire);
        request.onCallerLeft(() -> {
            finish();
            if (forwarded != null) {
                forwarded.call().callerLeft();
            }
        });
        Future.succeededFuture(this)
                .compose(operation::run)
                .onComplete((answer, failure) -> EventLoops.run(request.context(), () -> {
                    if (!finish() || isStreamed()) {
                        return;
                    }
                    if (failure != null) {
                        fail(failure);
                    } else {
                        new ResponseWriter(
                                        request,
                                        answer,
                                        forwarded == null ? null : forwarded.response(),
                                        metadata,
                                        lookups)
                                .send(pageBytes)
                                .onFailure(this::fail);
                    }
                }));
    }

    @Override
    public Future<Page> forward() {
        if (forwarded != null) {
            throw new IllegalStateException("a request is forwarded once");
        }
        forwarded = new BufferedResponse(request, invalidator, operation);
        return forwarded.start().map(this::add);
    }

    @Override
    public Future<Page> next(Page page) {
        if (lookups.cancellation().isCancelled()) {
            return Future.failedFuture(deadlineExceeded());
        }
        return Future.succeededFuture((ServicePage) page)
                .compose(last -> new NextPageCall(request, lookups).after(last))
                .map(this::add);
    }

    private Page add(ServicePage page) {
        metadata.add(Freshness.of(page.headers(), request.clock().nanos()));
        pageBytes += page.body().length();
        return page;
    }

    @Override
    public Future<List<Row>> resolve(List<Json> rows, Plan plan) {
        return resolve(rows, plan, !request.route().omit() && !request.routed().isWrite());
    }

    private Future<List<Row>> resolve(List<Json> rows, Plan plan, boolean strict) {
        if (done || plan.depth() > request.limits().maxDepth()) {
            return Future.failedFuture(done ? deadlineExceeded() : Problem.tooDeep(request.limits()));
        }
        return resolver.resolve(rows, plan, request.routed().access(), strict);
    }

    @Override
    public Future<List<Row>> resolveStrictly(List<Json> rows, Plan plan) {
        return resolve(rows, plan, true);
    }

    @Override
    public void count(int more) {
        entities += more;
        if (entities > request.limits().maxEntities()) {
            throw new Problem(
                    422,
                    "The answer would hold more embedded entities than max-entities, "
                            + request.limits().maxEntities());
        }
    }

    @Override
    public String url(Query query) {
        return new LinkRewriter(request).own(query);
    }

    @Override
    public Courier detach() {
        deadline.cancel();
        request.detach();
        return couriers.forRequest(request, lookups.caller());
    }

    private boolean isStreamed() {
        return forwarded != null && forwarded.isStreamed();
    }

    /**
     * The error at the deadline. An operation that makes calls after it has ended gets the same one, which nobody
     * reads.
     */
    private Problem deadlineExceeded() {
        return new Problem(
                504,
                "The request ran past its deadline, "
                        + request.limits().deadline().toMillis() + " ms");
    }

    private void expire() {
        Problem late = deadlineExceeded();
        // Lookups fail as they do at any timeout, so with on-error: omit the operation may still respond.
        resolver.expire(late);
        // A write that is under way must not look failed; only its service's timeout ends it.
        boolean writing = request.routed().isWrite() && forwarded != null && pageBytes == 0;
        if (!writing && finish()) {
            fail(late);
        }
    }

    /** Ends all lookups, and says whether this is the first to end the operation. */
    private boolean finish() {
        boolean before = done;
        done = true;
        deadline.cancel();
        lookups.cancellation().cancel();
        return !before;
    }

    private void fail(Throwable failure) {
        if (isStreamed()) {
            return;
        }
        Problem problem = UpstreamErrors.of(failure, request.route().service());
        if (forwarded != null
                && forwarded.response() != null
                && !forwarded.meansNoRows()
                && request.routed().isWrite()) {
            forwarded.streamToCaller(problem.status());
            return;
        }
        if (forwarded != null) {
            forwarded.call().abort();
        }
        request.refuse(problem);
    }
}
