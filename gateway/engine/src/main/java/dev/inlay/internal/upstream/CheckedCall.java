package dev.inlay.internal.upstream;

import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import org.jspecify.annotations.Nullable;

/** A call whose response must pass a check of its body, so that a failure reported there counts for the breaker. */
public final class CheckedCall implements UpstreamCall {
    /** Reads a response, and fails with a {@link Reported} if it is a failure in spite of its status. */
    @FunctionalInterface
    public interface Check {
        Future<?> apply(UpstreamResponse response);
    }

    /** A failure that a service reported in a 2xx response. */
    public static final class Reported extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final Problem problem;

        public Reported(Problem problem) {
            super(problem.detail(), null, false, false);
            this.problem = problem;
        }

        public Problem problem() {
            return problem;
        }
    }

    private final UpstreamCall call;
    private final Promise<UpstreamResponse> promise = Promise.promise();
    private boolean cancelled;

    /** Returns the call itself if there is no check. */
    static UpstreamCall of(UpstreamCall call, @Nullable Check check) {
        return check == null ? call : new CheckedCall(call, check);
    }

    private CheckedCall(UpstreamCall call, Check check) {
        this.call = call;
        call.response().compose(response -> check.apply(response).map(response)).onComplete(result -> {
            // A large body is checked on a worker, and a lookup that is cancelled meanwhile must never complete.
            if (!cancelled) {
                promise.handle(result);
            }
        });
    }

    @Override
    public Future<UpstreamResponse> response() {
        return promise.future();
    }

    @Override
    public void cancel() {
        cancelled = true;
        call.cancel();
    }
}
