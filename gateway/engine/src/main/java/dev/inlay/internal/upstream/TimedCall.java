package dev.inlay.internal.upstream;

import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpHeaders;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs one call within its service's timeout, and reports it to a listener. That one timeout also covers the wait for a
 * token and the second try after a 401, and for a lookup the retries after transient failures and the redirects.
 */
final class TimedCall implements UpstreamCall {
    private static final int MAX_REDIRECTS = 5;
    private static final long RETRY_PAUSE = Duration.ofMillis(25).toNanos();

    private final Clock clock;
    private final Upstream upstream;
    private final CallPolicy policy;
    private final Duration deadline;
    private final ReplicaChoice choice;
    private final CallAuthorization authorization;
    private final Function<UpstreamRequest, BufferedCall> attempts;
    private final Promise<UpstreamResponse> promise = Promise.promise();
    private UpstreamRequest request;
    private RequestListener.CallListener listener = RequestListener.CallListener.NONE;
    private Clock.Timer timeout = Clock.Timer.NONE;
    private Clock.Timer backoff = Clock.Timer.NONE;
    /** The latest attempt. It is null while the call waits for a token. */
    private @Nullable BufferedCall attempt;

    private long startedAt;
    private int retries;
    private int redirects;
    private boolean finished;

    TimedCall(
            Clock clock,
            UpstreamRequest request,
            CallPolicy policy,
            Duration deadline,
            ReplicaChoice choice,
            CallAuthorization authorization,
            Function<UpstreamRequest, BufferedCall> attempts) {
        this.clock = clock;
        this.upstream = request.upstream();
        this.request = request;
        this.policy = policy;
        this.deadline = deadline;
        this.choice = choice;
        this.authorization = authorization;
        this.attempts = attempts;
    }

    TimedCall start(RequestListener requestListener) {
        if (policy.isLookup()) {
            upstream.retries().countLookup();
        }
        startedAt = clock.nanos();
        listener = requestListener.callStarted(policy.describe(request), request.headers());
        timeout = clock.after(upstream.service().timeout().toNanos(), this::timeOut);
        attempt();
        return this;
    }

    @Override
    public Future<UpstreamResponse> response() {
        return promise.future();
    }

    /**
     * A cancelled lookup never completes. Any other call fails as a timeout, because a plugin may be waiting for it.
     */
    @Override
    public void cancel() {
        choice.abandoned(deadline);
        if (policy.isLookup()) {
            finish(RequestListener.Outcome.DROPPED, 0);
        } else {
            failAsLate();
        }
    }

    private void timeOut() {
        choice.failed();
        failAsLate();
    }

    private void failAsLate() {
        complete(
                null,
                attempt == null
                        ? AuthFailure.noToken(upstream.service(), "none came within the service's timeout")
                        : UpstreamExchange.timeout(upstream.service(), policy.isLookup() || attempt.wasSent()));
    }

    private void attempt() {
        attempt = null;
        authorization.addTo(request).onComplete((authorized, failure) -> {
            if (failure != null) {
                complete(null, failure);
            } else if (!finished) {
                attempt = attempts.apply(authorized);
                attempt.start(listener).onComplete(this::attempted);
            }
        });
    }

    private void attempted(@Nullable UpstreamResponse response, @Nullable Throwable failure) {
        int status = response == null ? 0 : response.status();
        boolean isTransient = failure instanceof Unanswered || status == 502 || status == 503 || status == 504;
        if (status == 401 && authorization.isGatewaysOwn()) {
            refused();
        } else if (!policy.isLookup()) {
            complete(response, failure);
        } else if (isTransient
                && retries < upstream.service().retries()
                && upstream.retries().tryRetry()) {
            listener.retried(status);
            backoff = clock.after(
                    ThreadLocalRandom.current().nextLong(RETRY_PAUSE << Math.min(retries++, 6)), this::attempt);
        } else if (response != null && status / 100 == 3 && response.headers().contains(HttpHeaders.LOCATION)) {
            redirect(response);
        } else {
            if (response != null && redirects > 0) {
                response.headers().remove(HttpHeaders.ETAG);
            }
            complete(response, failure);
        }
    }

    private void refused() {
        if (authorization.renew()) {
            listener.retried(401);
            attempt();
        } else if (finish(RequestListener.Outcome.REFUSED, 401)) {
            promise.fail(AuthFailure.refusedBy(upstream.service()));
        }
    }

    /** An {@code ETag} holds for one URL alone, so no condition follows a redirect, and no tag comes back over one. */
    private void redirect(UpstreamResponse response) {
        String target =
                ServiceUrls.locate(upstream.service(), response.headers().get(HttpHeaders.LOCATION), response.target());
        if (target == null || ++redirects > MAX_REDIRECTS) {
            String how = target == null ? "to a place outside itself" : "more than " + MAX_REDIRECTS + " times";
            complete(null, new Problem(502, "The service '" + upstream.service() + "' redirected a lookup " + how));
        } else {
            request.headers().remove(HttpHeaders.IF_NONE_MATCH);
            request = request.redirect(response.status(), target);
            attempt();
        }
    }

    private void complete(@Nullable UpstreamResponse response, @Nullable Throwable failure) {
        int status = response == null ? 0 : response.status();
        if (finish(
                failure == null ? RequestListener.Outcome.of(status) : RequestListener.Outcome.of(failure), status)) {
            promise.complete(response == null ? null : authorization.redact(response), failure);
        }
    }

    /** Stops all that is under way, and says whether the call was still running. */
    private boolean finish(RequestListener.Outcome outcome, int status) {
        if (finished) {
            return false;
        }
        finished = true;
        timeout.cancel();
        backoff.cancel();
        if (attempt != null) {
            attempt.abort();
        }
        listener.ended(outcome, status, clock.nanos() - startedAt);
        return true;
    }
}
