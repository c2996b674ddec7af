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

/** Runs a plugin's operation, and holds it to the deadline, the limits and {@code on-error}. */
public final class OperationRunner implements Exchange {
    private final RequestContext visit;
    private final Operation operation;
    private final WriteInvalidator invalidator;
    private final CourierFactory couriers;
    private final LookupContext fanout;
    private final ResponseMetadata parts;
    private final Resolver resolver;
    private Clock.Timer deadline = Clock.Timer.NONE;
    private @Nullable BufferedResponse first;
    private long pageBytes;
    private long entities;
    private boolean done;

    public OperationRunner(
            RequestContext visit, Operation operation, WriteInvalidator invalidator, CourierFactory couriers) {
        this.invalidator = invalidator;
        this.couriers = couriers;
        this.visit = visit;
        this.operation = operation;
        this.fanout = visit.startLookups();
        this.parts = new ResponseMetadata(visit.startedAt());
        this.resolver = new Resolver(
                visit.deployment().catalog(),
                visit.deployment().patterns(),
                visit.deployment().loaders(),
                fanout,
                visit.memory(),
                parts);
    }

    public void start() {
        deadline = visit.clock().after(visit.limits().deadline().toNanos(), this::expire);
        visit.onCallerLeft(() -> {
            finish();
            if (first != null) {
                first.forward().callerLeft();
            }
        });
        Future.succeededFuture(this)
                .compose(operation::run)
                .onComplete((answer, failure) -> EventLoops.run(visit.context(), () -> {
                    if (!finish() || isRelayed()) {
                        return;
                    }
                    if (failure != null) {
                        fail(failure);
                    } else {
                        new ResponseWriter(visit, answer, first == null ? null : first.response(), parts, fanout)
                                .send(pageBytes)
                                .onFailure(this::fail);
                    }
                }));
    }

    @Override
    public Future<Page> forward() {
        if (first != null) {
            throw new IllegalStateException("a request is forwarded once");
        }
        first = new BufferedResponse(visit, invalidator, operation.needsJson());
        return first.start().map(this::add);
    }

    @Override
    public Future<Page> next(Page page) {
        if (fanout.cancellation().isCancelled()) {
            return Future.failedFuture(over());
        }
        return Future.succeededFuture((ServicePage) page)
                .compose(last -> new NextPageCall(visit, fanout).after(last))
                .map(this::add);
    }

    private Page add(ServicePage page) {
        parts.add(Freshness.of(page.headers(), visit.clock().nanos()));
        pageBytes += page.body().length();
        return page;
    }

    @Override
    public Future<List<Row>> resolve(List<Json> rows, Plan plan) {
        return resolve(rows, plan, !visit.route().omit() && !visit.routed().isWrite());
    }

    private Future<List<Row>> resolve(List<Json> rows, Plan plan, boolean strict) {
        if (done || plan.depth() > visit.limits().maxDepth()) {
            return Future.failedFuture(done ? over() : Problem.tooDeep(visit.limits()));
        }
        return resolver.resolve(rows, plan, visit.routed().access(), strict);
    }

    @Override
    public Future<List<Row>> resolveStrictly(List<Json> rows, Plan plan) {
        return resolve(rows, plan, true);
    }

    @Override
    public void count(int more) {
        entities += more;
        if (entities > visit.limits().maxEntities()) {
            throw new Problem(
                    422,
                    "The answer would hold more embedded entities than max-entities, "
                            + visit.limits().maxEntities());
        }
    }

    @Override
    public String url(Query query) {
        return new LinkRewriter(visit).own(query);
    }

    @Override
    public Courier detach() {
        deadline.cancel();
        visit.detach();
        return couriers.forRequest(visit, fanout.caller());
    }

    private boolean isRelayed() {
        return first != null && first.isRelayed();
    }

    /** For an operation that goes on after its time; only at the deadline is there still a caller to read it. */
    private Problem over() {
        return new Problem(
                504,
                "The request ran past its deadline, "
                        + visit.limits().deadline().toMillis() + " ms");
    }

    private void expire() {
        Problem late = over();
        // Lookups fail as any timeout does, so under omit an answer may still come of this.
        resolver.expire(late);
        // A write that is under way must not look failed; only its service's timeout ends it.
        boolean writing = visit.routed().isWrite() && first != null && pageBytes == 0;
        if (!writing && finish()) {
            fail(late);
        }
    }

    /** Ends all lookups, and says whether this is the first to end the operation. */
    private boolean finish() {
        boolean before = done;
        done = true;
        deadline.cancel();
        fanout.cancellation().cancel();
        return !before;
    }

    private void fail(Throwable failure) {
        if (isRelayed()) {
            return;
        }
        Problem problem = UpstreamErrors.of(failure, visit.route().service());
        if (first != null && first.response() != null && visit.routed().isWrite()) {
            first.relay(problem.status());
            return;
        }
        if (first != null) {
            first.forward().abort();
        }
        visit.refuse(problem);
    }
}
