package dev.inlay.internal.upstream;

import dev.inlay.internal.observe.RequestListener.NotSent;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds a lookup back until the service's breaker and its queue let it through, and tells the breaker how it ended. */
final class GuardedCall implements UpstreamCall {
    private final BreakerGate gate;
    private final FairQueue queue;
    private final Balancer balancer;
    private final Supplier<UpstreamCall> sender;
    private final Consumer<NotSent> notSent;
    private final Promise<UpstreamResponse> promise = Promise.promise();
    private final Runnable dequeued;
    private @Nullable UpstreamCall running;
    private boolean trial;
    private boolean finished;

    /** The gate also stands for the request in the queue. {@code notSent} is told if the call is never sent. */
    GuardedCall(
            Context context,
            BreakerGate gate,
            Upstream upstream,
            Supplier<UpstreamCall> sender,
            Consumer<NotSent> notSent) {
        this.gate = gate;
        this.queue = upstream.queue();
        this.balancer = upstream.balancer();
        this.sender = sender;
        this.notSent = notSent;
        this.dequeued = () -> context.runOnContext(ignored -> send());
    }

    GuardedCall start() {
        askBreaker();
        return this;
    }

    @Override
    public Future<UpstreamResponse> response() {
        return promise.future();
    }

    /** The breaker's trial is never cancelled, because other requests depend on its outcome. */
    @Override
    public void cancel() {
        if (finished || trial) {
            return;
        }
        finished = true;
        if (running == null) {
            queue.withdraw(gate, dequeued);
            notSent.accept(NotSent.QUEUED);
        } else {
            running.cancel();
            queue.leave();
        }
    }

    private void askBreaker() {
        if (finished) {
            return;
        }
        BreakerGate.Admission admission = gate.admit();
        trial = admission == BreakerGate.Admission.TRIAL;
        if (admission == BreakerGate.Admission.WAIT) {
            gate.afterTrial(this::askBreaker);
        } else if (admission == BreakerGate.Admission.REFUSE) {
            finished = true;
            notSent.accept(NotSent.BREAKER_OPEN);
            promise.fail(gate.refusal());
        } else if (queue.enter(gate, dequeued)) {
            send();
        }
    }

    private void send() {
        // While the call was queued, it may have been cancelled, or the breaker may have opened.
        if (finished || (!trial && !gate.isClosed())) {
            queue.leave();
            askBreaker();
            return;
        }
        running = sender.get();
        running.response().onComplete(this::completed);
    }

    private void completed(@Nullable UpstreamResponse response, @Nullable Throwable failure) {
        finished = true;
        // The breaker must know the outcome before a queued call starts, or the caller sends another request.
        report(response, failure).onComplete(recorded -> {
            queue.leave();
            promise.complete(response, failure);
            if (trial) {
                gate.releaseWaiters();
            }
        });
    }

    private Future<Void> report(@Nullable UpstreamResponse response, @Nullable Throwable failure) {
        if (failure instanceof AuthFailure auth && !auth.refused()) {
            // The service was not called, so nothing is known of it. A trial must still end.
            return trial ? gate.report(true, true) : Future.succeededFuture();
        }
        if (failure instanceof CheckedCall.Reported) {
            // The balancer saw a 2xx, so it will not move calls to another replica.
            return gate.report(trial, true);
        }
        boolean failed = failure instanceof Unanswered || (response != null && response.status() >= 500);
        return gate.report(trial, failed && !balancer.hasHealthyAlternative());
    }
}
