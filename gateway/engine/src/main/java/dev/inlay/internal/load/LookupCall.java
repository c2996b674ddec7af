package dev.inlay.internal.load;

import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.upstream.Breaker;
import dev.inlay.internal.upstream.BufferedCall;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.upstream.UpstreamResponse;
import dev.inlay.model.Query;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** One call of a lookup: through the breaker and the queue, with its redirects and retries inside one timeout. */
final class LookupCall {
    private static final int MAX_REDIRECTS = 5;
    private static final long RETRY_PAUSE = Duration.ofMillis(25).toNanos();

    private final LookupContext fanout;
    private final Upstream upstream;
    private final Query extra;
    private final RequestListener.CallInfo description;
    private final Promise<UpstreamResponse> promise = Promise.promise();
    private final Runnable admitted;
    private UpstreamRequest sent;
    private Clock.Timer timeout = Clock.Timer.NONE;
    private Clock.Timer pause = Clock.Timer.NONE;
    private RequestListener.CallListener ending = RequestListener.CallListener.NONE;
    private @Nullable BufferedCall attempt;
    private long began;
    private int retries;
    private int redirects;
    private boolean trial;
    private boolean running;
    private boolean over;

    /** Its target already has {@code extra}, which a redirect's gets too. */
    LookupCall(LookupContext fanout, Upstream upstream, UpstreamRequest sent, Query extra, String resource, int keys) {
        this.fanout = fanout;
        this.upstream = upstream;
        this.sent = sent;
        this.extra = extra;
        this.description = new RequestListener.CallInfo(
                RequestListener.Kind.LOOKUP,
                upstream.service(),
                resource,
                sent.method().name(),
                sent.target(),
                keys,
                fanout.level());
        this.admitted = () -> fanout.context().runOnContext(ignored -> run());
    }

    Future<UpstreamResponse> start() {
        askBreaker();
        return promise.future();
    }

    /** Where the answer came from, after redirects. */
    String target() {
        return sent.target();
    }

    /** Drops the call, unless it is a breaker's trial, whose end others wait for. */
    void cancel() {
        if (!over && !trial) {
            upstream.queue().withdraw(fanout, admitted);
            stop(RequestListener.Outcome.DROPPED, 0);
        }
    }

    private void askBreaker() {
        if (over) {
            return;
        }
        Breaker.Verdict verdict = upstream.breaker().admit(fanout);
        trial = verdict == Breaker.Verdict.TRIAL;
        if (verdict == Breaker.Verdict.WAIT) {
            fanout.waitForTrial(this::askBreaker);
        } else if (verdict == Breaker.Verdict.REFUSE) {
            over = true;
            promise.fail(upstream.breaker().refusal());
        } else if (upstream.queue().enter(fanout, admitted)) {
            run();
        }
    }

    private void run() {
        // While it was queued, it may have been dropped, or the breaker may have opened.
        if (over || (!trial && upstream.breaker().state() != Breaker.State.CLOSED)) {
            upstream.queue().leave();
            askBreaker();
            return;
        }
        running = true;
        fanout.countCall();
        upstream.retries().countLookup();
        began = fanout.time().nanos();
        ending = fanout.watch().callStarted(description, sent.headers());
        timeout = fanout.time()
                .after(
                        upstream.service().timeout().toNanos(),
                        () -> end(null, UpstreamExchange.timeout(upstream.service(), true)));
        attempt();
    }

    private void attempt() {
        attempt = new BufferedCall(
                fanout.context(), upstream, sent, fanout.limits().maxBody(), fanout.memory());
        attempt.start().onComplete(this::attempted);
    }

    private void attempted(@Nullable UpstreamResponse answer, @Nullable Throwable failure) {
        int status = answer == null ? 0 : answer.status();
        boolean passing = failure instanceof Unanswered || status == 502 || status == 503 || status == 504;
        if (passing
                && retries < upstream.service().retries()
                && upstream.retries().tryRetry()) {
            pause = fanout.time()
                    .after(ThreadLocalRandom.current().nextLong(RETRY_PAUSE << Math.min(retries++, 6)), this::attempt);
        } else if (answer != null && status / 100 == 3 && answer.headers().contains(HttpHeaders.LOCATION)) {
            redirect(status, answer.headers().get(HttpHeaders.LOCATION));
        } else {
            end(answer, failure);
        }
    }

    private void redirect(int status, String location) {
        String target = ServiceUrls.locate(upstream.service(), location, sent.target());
        if (target == null || ++redirects > MAX_REDIRECTS) {
            String how = target == null ? "to a place outside itself" : "more than " + MAX_REDIRECTS + " times";
            end(null, new Problem(502, "The service '" + upstream.service() + "' redirected a lookup " + how));
            return;
        }
        String onward = Query.of(target).with(extra).on(target);
        sent = status == 303
                ? new UpstreamRequest(HttpMethod.GET, onward, sent.headers(), null, true)
                : sent.to(onward);
        attempt();
    }

    private void end(@Nullable UpstreamResponse answer, @Nullable Throwable failure) {
        int status = answer == null ? 0 : answer.status();
        boolean serviceFailed = failure instanceof Unanswered || status >= 500;
        boolean counts = serviceFailed && fanout.isFirstFailure(upstream);
        if (trial) {
            upstream.breaker().trialEnded(!serviceFailed);
        } else if (counts) {
            upstream.breaker().failed();
        } else if (!serviceFailed) {
            upstream.breaker().succeeded();
        }
        stop(failure == null ? RequestListener.Outcome.of(status) : RequestListener.Outcome.of(failure), status);
        promise.complete(answer, failure);
        if (trial) {
            fanout.trialEnded();
        }
    }

    private void stop(RequestListener.Outcome outcome, int status) {
        over = true;
        timeout.cancel();
        pause.cancel();
        if (attempt != null) {
            attempt.trip().abort();
        }
        if (running) {
            upstream.queue().leave();
            ending.ended(outcome, status, fanout.time().nanos() - began);
        }
    }
}
