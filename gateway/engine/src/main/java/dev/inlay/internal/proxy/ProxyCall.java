package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Backlog;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.StreamBudget;
import dev.inlay.internal.observe.PendingOutcome;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.net.NetSocket;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Forwards a caller's request to its service, with its body, and applies the service's timeout. The response to a write
 * reaches the receiver only after the cache has been invalidated.
 */
public final class ProxyCall implements UpstreamExchange.Receiver {
    private final RequestContext request;
    private final WriteInvalidator invalidator;
    private final Consumer<MultiMap> adjust;
    private final UpstreamExchange exchange;
    private final ProxyCallReport report;
    private final boolean streamsBody;
    private final long timeout;
    private UpstreamExchange.@Nullable Receiver receiver;
    private Clock.Timer timer = Clock.Timer.NONE;
    private @Nullable MultiMap sentHeaders;
    private long startedAt;
    private long lastProgress;
    private int status;
    private @Nullable HttpClientResponse response;
    private boolean holdsBodyBack;
    private @Nullable Upload upload;
    /** The caller has not read what it was sent. */
    private boolean awaitingReader;

    private boolean upgrading;

    private boolean mayCommitLater;
    private boolean callerGone;

    public ProxyCall(
            RequestContext request, WriteInvalidator invalidator, HttpMethod method, Consumer<MultiMap> adjust) {
        this.request = request;
        this.invalidator = invalidator;
        this.adjust = adjust;
        String target = request.routed().target();
        this.report = new ProxyCallReport(request, method, target);
        this.streamsBody = request.hasBodyToCome();
        this.timeout = request.route().service().timeout().toNanos();
        boolean idempotent = !streamsBody && !request.routed().isWrite();
        this.exchange = new UpstreamExchange(
                request.context(),
                request.deployment().upstream(request.route().service()),
                method,
                target,
                idempotent,
                this::send,
                this);
    }

    public void start(UpstreamExchange.Receiver first) {
        receiver = first;

        progress();
        startedAt = lastProgress;
        timer = request.clock().after(timeout, this::checkTimeout);
        if (streamsBody) {
            request.http().pause();
        }
        exchange.start();
        if (streamsBody && upload == null && !exchange.isOver()) {
            readBody(false);
        }
    }

    /** As {@link #start}, for a receiver that reads the response, and then accepts or rejects it in {@code outcome}. */
    public void start(UpstreamExchange.Receiver first, PendingOutcome outcome) {
        report.await(outcome);
        start(first);
    }

    /** As {@link #start}, for a request after which the connection may stop being HTTP. */
    void startUpgrade(UpstreamExchange.Receiver first) {
        upgrading = true;
        start(first);
    }

    /** Takes the connection over, after a 101. */
    NetSocket upgrade() {
        finish(RequestListener.Outcome.OK);
        return exchange.upgrade();
    }

    /** Hands the rest of the response to another receiver. */
    public void receiver(UpstreamExchange.Receiver next) {
        receiver = next;
    }

    /** Counts the part of the response that the caller has yet to read. */
    Backlog responseBacklog() {
        boolean committed = request.routed().isWrite() && status / 100 == 2;
        return backlog(
                committed ? StreamBudget.Kind.COMMITTED : StreamBudget.Kind.USUAL,
                this::readResponse,
                this::cut,
                this::cut);
    }

    /** Counts the part of the body that the service has yet to read. The service's timeout bounds the wait. */
    Backlog uploadBacklog() {
        return backlog(StreamBudget.Kind.USUAL, this::readBody, null, () -> {
            // A write that succeeded must not look failed.
            if (status / 100 != 2) {
                cut();
            }
        });
    }

    private Backlog backlog(
            StreamBudget.Kind kind, Backlog.Source source, @Nullable Runnable stalled, Runnable evicted) {
        StreamBudget.Share share =
                request.memory().openStream(kind, () -> request.context().runOnContext(turn -> evicted.run()));
        Backlog backlog = new Backlog(share, request.clock(), source, stalled);
        request.memory().onClose(backlog::close);
        return backlog;
    }

    private void cut() {
        abort();
        request.refuse(
                new Problem(503, "Streams hold their half of max-buffered; try again").withHeader("Retry-After", "1"));
    }

    private void readResponse(boolean reading) {
        if (response != null && (reading ? awaitingReader : !exchange.isOver())) {
            awaitingReader = !reading;
            progress();
            Sockets.setReading(response, reading);
        }
    }

    private void readBody(boolean reading) {
        if (reading ? holdsBodyBack : !exchange.isOver()) {
            holdsBodyBack = !reading;
            progress();
            Sockets.setReading(request.http(), reading);
        }
    }

    /** Ends the timeout, because an event stream may be silent for any length of time. */
    void cancelTimeout() {
        timer.cancel();
    }

    public void callerLeft() {
        boolean sentWhole = upload == null ? sentHeaders != null : upload.isComplete();
        if (sentWhole && status == 0 && invalidator.affectsCache()) {
            // The service may still carry out the write, and the cache must be invalidated when it has.
            callerGone = true;
        } else {
            abort();
        }
    }

    /** Aborts the call at the request's deadline. The replica is not to blame for the time that an upload took. */
    public void abortAsLate() {
        if (!streamsBody) {
            exchange.reportLate(request.limits().deadline());
        }
        abort();
    }

    public void abort() {
        if (!exchange.isOver()) {
            exchange.abort();
            finish(RequestListener.Outcome.DROPPED);
            invalidator.invalidate();
        }
    }

    private void send(HttpClientRequest outgoing) {
        ForwardedHeaders.writeHeaders(request, outgoing.headers());
        adjust.accept(outgoing.headers());
        if (sentHeaders == null) {
            report.sent(outgoing.headers());
            sentHeaders = outgoing.headers();
        } else {
            // A second attempt is the same call, so it carries the headers that listeners added to the first.
            String host = outgoing.headers().get(HttpHeaders.HOST);
            outgoing.headers().setAll(sentHeaders).set(HttpHeaders.HOST, host);
        }
        if (upgrading) {
            exchange.uploading(true);
            outgoing.connect();
            return;
        }
        if (streamsBody) {
            readBody(true);
            upload = new Upload(request.http(), outgoing, exchange, this);
            upload.start();
            return;
        }

        outgoing.headers().remove(HttpHeaders.EXPECT);
        Buffer body = request.body();
        if (body == null || body.length() == 0) {
            if (Headers.length(outgoing.headers()) > 0) {
                outgoing.headers().remove(HttpHeaders.CONTENT_LENGTH);
            }
            outgoing.end();
        } else {
            outgoing.end(body);
        }
    }

    @Override
    public void failedOver() {
        report.failedOver();
    }

    @Override
    public void headers(HttpClientResponse response) {
        this.response = response;
        status = response.statusCode();
        invalidator.responded(status);
        request.serviceHeaders(response.headers());
        progress();
        if (callerGone) {
            abort();
            return;
        }
        if (invalidator.affectsCache()) {
            mayCommitLater = response.headers().contains(HttpHeaders.TRANSFER_ENCODING);
            invalidator.invalidate();
        }
        if (invalidator.isDone()) {
            requireNonNull(receiver).headers(response);
        } else {
            exchange.pause();
            afterInvalidation(next -> {
                progress();
                next.headers(response);
                exchange.resume();
            });
        }
    }

    @Override
    public void data(Buffer chunk) {
        progress();
        requireNonNull(receiver).data(chunk);
    }

    @Override
    public void end() {
        finish(RequestListener.Outcome.of(status));
        if (mayCommitLater) {
            invalidator.invalidate();
        }
        afterInvalidation(UpstreamExchange.Receiver::end);
    }

    @Override
    public void fail(Unanswered failure) {
        finish(RequestListener.Outcome.of(failure));
        invalidator.invalidate();
        afterInvalidation(next -> next.fail(failure));
    }

    private void finish(RequestListener.Outcome outcome) {
        timer.cancel();
        // Both connections may go on to serve other requests.
        readResponse(true);
        readBody(true);
        report.ended(outcome, status, startedAt);
    }

    /** The receiver may change while the invalidation is awaited, so it is read only afterwards. */
    private void afterInvalidation(Consumer<UpstreamExchange.Receiver> notify) {
        invalidator.whenDone(() -> notify.accept(requireNonNull(receiver)));
    }

    void progress() {
        lastProgress = request.clock().nanos();
    }

    /** The service's timeout runs only while it is the service that is waited for. */
    private void checkTimeout() {
        if (!invalidator.isDone()) {
            progress();
        }
        boolean callersTurn = awaitingReader || (upload != null && !upload.isComplete() && !holdsBodyBack);
        long left = (callersTurn ? Math.max(RequestContext.CALLER_TIMEOUT, timeout) : timeout)
                - (request.clock().nanos() - lastProgress);
        if (left > 0) {
            timer = request.clock().after(Math.min(left, timeout), this::checkTimeout);
        } else if (callersTurn) {
            abort();
            requireNonNull(receiver).fail(new Unanswered(408, "The request's body stopped coming", true));
        } else {
            exchange.timeOut();
        }
    }
}
