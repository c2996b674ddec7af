package dev.inlay.internal.compose;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.WorkMeter;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.proxy.LinkRewriter;
import dev.inlay.internal.proxy.RowUrlRewriter;
import dev.inlay.internal.proxy.WriteInvalidator;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.resolve.Resolver;
import dev.inlay.internal.resolve.ResponseMetadata;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.model.Query;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Page;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a plugin's operation for one request, as its {@link Exchange}, and enforces the deadline, the limits and
 * {@code on-error}.
 */
public final class OperationRunner implements Exchange {
    /** What a plugin's parsed query and plan take for each character of the URL. */
    private static final int PLAN_BYTES_PER_CHARACTER = 64;

    /** What a row takes in a page's list. */
    private static final int PAGE_ROW_BYTES = 32;

    /** How long after the deadline a response may still take to be shaped and written. */
    private static final long GRACE_NANOS = Duration.ofSeconds(2).toNanos();

    private static final int FREE_URL_CHARACTERS = 256;

    private final RequestContext request;
    private final Operation operation;
    private final WriteInvalidator invalidator;
    private final CourierFactory couriers;
    private final LookupContext lookups;
    private final ResponseMetadata metadata;
    private final WorkMeter meter;
    private final RowUrlRewriter urls;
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
        this.metadata = new ResponseMetadata(request.http().headers());
        this.meter = new WorkMeter(
                request.context(), request.memory(), request.http().uri().length(), operation.nanosPerByte());
        this.urls = new RowUrlRewriter(request);
        this.resolver = new Resolver(
                request.deployment().catalog(),
                request.deployment().patterns(),
                request.deployment().loaders(),
                lookups,
                meter,
                metadata,
                urls);
    }

    public void start() {
        int urlLength = request.http().uri().length();
        if (urlLength > FREE_URL_CHARACTERS) {
            meter.charge((long) PLAN_BYTES_PER_CHARACTER * urlLength);
        }
        deadline = request.clock().after(request.limits().deadline().toNanos(), this::expire);
        request.onCallerLeft(() -> {
            finish();
            meter.stop(new Problem(499, "The caller has left"));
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
                        write(answer);
                    }
                }));
    }

    private void write(Answer answer) {
        if (answer.composed() && meter.isLong()) {
            long left = request.startedAt()
                    + request.limits().deadline().toNanos()
                    - request.clock().nanos();
            deadline = request.clock().after(Math.max(left, GRACE_NANOS), () -> meter.stop(deadlineExceeded()));
        }
        new ResponseWriter(request, answer, forwarded == null ? null : forwarded.response(), metadata, lookups, meter)
                .send(pageBytes)
                .onComplete((sent, failure) -> {
                    deadline.cancel();
                    if (failure != null) {
                        fail(failure);
                    }
                });
    }

    @Override
    public Future<Page> forward() {
        if (forwarded != null) {
            throw new IllegalStateException("a request is forwarded once");
        }
        forwarded = new BufferedResponse(request, invalidator, operation);
        return forwarded.start().compose(this::add);
    }

    @Override
    public Future<Page> next(Page page) {
        if (lookups.cancellation().isCancelled()) {
            return Future.failedFuture(deadlineExceeded());
        }
        return Future.succeededFuture((ServicePage) page)
                .compose(last -> new NextPageCall(request, lookups).after(last))
                .compose(this::add);
    }

    @Override
    public Future<Page> restart() {
        if (lookups.cancellation().isCancelled()) {
            return Future.failedFuture(deadlineExceeded());
        }
        return Future.succeededFuture(new NextPageCall(request, lookups))
                .compose(NextPageCall::first)
                .compose(this::add);
    }

    private Future<Page> add(ServicePage page) {
        metadata.addForwarded(page.headers(), request.clock().nanos());
        pageBytes += page.body().length();
        meter.addInput(page.rows().size(), page.body().length());
        meter.charge((long) PAGE_ROW_BYTES * page.rows().size());
        if (!urls.rewritesPages()) {
            return Future.succeededFuture(page);
        }
        return page.body().length() < Body.LARGE / 4
                ? Future.succeededFuture(page.rewritten(urls))
                : meter.offload(() -> page.rewritten(urls));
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
    public <T> Future<T> compute(Supplier<T> work) {
        return meter.compute(work);
    }

    @Override
    public void charge(long bytes) {
        meter.charge(bytes);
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
        // Lookups fail as they do at any timeout, so with on-error: omit or stale-if-error the operation may still
        // respond.
        boolean servedFromCache = resolver.expire(late);
        if (done) {
            return;
        }
        if (meter.isBusy()
                && (servedFromCache
                        || request.route().omit()
                        || request.routed().isWrite())) {
            deadline = request.clock().after(GRACE_NANOS, () -> giveUp(late));
        } else {
            giveUp(late);
        }
    }

    private void giveUp(Problem late) {
        // A write that is under way must not look failed; only its service's timeout ends it.
        boolean writing = request.routed().isWrite() && forwarded != null && pageBytes == 0;
        if (!writing && finish()) {
            if (forwarded != null && !isStreamed()) {
                forwarded.call().abortAsLate();
            }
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
        meter.stop(problem);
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
