package dev.inlay.internal.observe;

import io.vertx.core.MultiMap;
import org.jspecify.annotations.Nullable;

/**
 * Delays the report of one call until the code that asked for it has read the response. A status alone cannot say that
 * a call went well: a 200 may hold broken JSON, and a 404 is an error for a batch. It lives on one event loop.
 */
public final class PendingOutcome {
    private RequestListener.CallListener listener = RequestListener.CallListener.NONE;
    private RequestListener.@Nullable Outcome held;
    private int status;
    private long nanos;
    private boolean decided;
    private boolean rejected;

    /** Returns the listener to give to the call, which reports to {@code target}. */
    public RequestListener reportingTo(RequestListener target) {
        return new RequestListener() {
            @Override
            public CallListener callStarted(CallInfo call, MultiMap headers) {
                listener = target.callStarted(call, headers);
                return new Holder();
            }
        };
    }

    /** Reports the call as its status says. Only the first decision counts. */
    public void accept() {
        decide(held);
    }

    /** Reports the call as an error, because its response could not be used. This may come before the call's end. */
    public void reject() {
        rejected |= !decided;
        decide(RequestListener.Outcome.ERROR);
    }

    private void decide(RequestListener.@Nullable Outcome outcome) {
        if (!decided && held != null && outcome != null) {
            listener.ended(outcome, status, nanos);
        }
        decided = true;
    }

    private final class Holder implements RequestListener.CallListener {
        @Override
        public void retried(int failedStatus) {
            listener.retried(failedStatus);
        }

        @Override
        public void ended(RequestListener.Outcome outcome, int endStatus, long took) {
            if (rejected) {
                listener.ended(RequestListener.Outcome.ERROR, endStatus, took);
            } else if (decided
                    || (outcome != RequestListener.Outcome.OK && outcome != RequestListener.Outcome.ABSENT)) {
                listener.ended(outcome, endStatus, took);
            } else {
                held = outcome;
                status = endStatus;
                nanos = took;
            }
        }
    }
}
