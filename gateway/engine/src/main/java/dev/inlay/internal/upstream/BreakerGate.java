package dev.inlay.internal.upstream;

import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.spi.Problem;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One request's use of one service's {@link Breaker}. It makes the breaker count requests instead of calls: only the
 * request's first failure counts, and while its first lookup is the trial, its other lookups wait.
 */
final class BreakerGate {
    /** What a lookup may do. */
    enum Admission {
        GO,
        /** Go as the breaker's trial, and report the outcome whatever happens. */
        TRIAL,
        /** Wait for this request's trial, and ask again. */
        WAIT,
        REFUSE
    }

    private final Context context;
    private final Breaker breaker;
    private final List<Runnable> waiters = new ArrayList<>(0);
    private boolean holdsTrial;
    private @Nullable Future<Void> failureRecorded;

    BreakerGate(Context context, Breaker breaker) {
        this.context = context;
        this.breaker = breaker;
    }

    boolean isClosed() {
        return breaker.isClosed();
    }

    Admission admit() {
        if (holdsTrial) {
            return Admission.WAIT;
        }
        if (breaker.isClosed()) {
            return Admission.GO;
        }
        holdsTrial = breaker.tryStartTrial();
        return holdsTrial ? Admission.TRIAL : Admission.REFUSE;
    }

    Problem refusal() {
        return breaker.refusal();
    }

    /** Reports how a lookup ended. The future completes on the request's event loop, once the breaker has counted it. */
    Future<Void> report(boolean trial, boolean failed) {
        if (!trial && !failed) {
            breaker.recordSuccess();
            return Future.succeededFuture();
        }
        if (!trial && failureRecorded != null) {
            return failureRecorded;
        }
        Future<Void> recorded = EventLoops.moveTo(context, trial ? breaker.endTrial(!failed) : breaker.recordFailure());
        if (failed) {
            failureRecorded = recorded;
        }
        return recorded;
    }

    void afterTrial(Runnable askAgain) {
        waiters.add(askAgain);
    }

    void releaseWaiters() {
        holdsTrial = false;
        List<Runnable> waiting = List.copyOf(waiters);
        waiters.clear();
        waiting.forEach(Runnable::run);
    }
}
