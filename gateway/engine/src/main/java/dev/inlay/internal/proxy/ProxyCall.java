package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.model.Resource;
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
 * Sends a caller's request to its service, body and all, and watches the time. A write drops its resource from the
 * cache before anyone hears how it ended.
 */
public final class ProxyCall implements UpstreamExchange.Receiver {
    /** About what Vert.x and Netty hold for a stream that is held back, which then counts toward max-buffered. */
    private static final long HELD_BACK_BYTES = 512 * 1024;

    private final RequestContext visit;
    private final WriteInvalidator invalidator;
    private final HttpMethod method;
    private final Consumer<MultiMap> adjust;
    private final UpstreamExchange trip;
    private final String target;
    private final boolean streamsBody;
    private final long timeout;
    private UpstreamExchange.@Nullable Receiver receiver;
    private Clock.Timer alarm = Clock.Timer.NONE;
    private RequestListener.CallListener ending = RequestListener.CallListener.NONE;
    private @Nullable MultiMap observed;
    private long lastProgress;
    private int status;
    private int charges;
    private @Nullable Upload upload;
    /** The caller has not read what it was sent. */
    private boolean awaitingReader;

    private boolean upgrading;

    private boolean mayCommitLater;
    private boolean unwanted;

    public ProxyCall(RequestContext visit, WriteInvalidator invalidator, HttpMethod method, Consumer<MultiMap> adjust) {
        this.visit = visit;
        this.invalidator = invalidator;
        this.method = method;
        this.adjust = adjust;
        this.target = visit.routed().target();
        this.streamsBody = visit.hasBodyToCome();
        this.timeout = visit.route().service().timeout().toNanos();
        boolean repeatable = !streamsBody && !visit.routed().isWrite();
        this.trip = new UpstreamExchange(
                visit.context(),
                visit.deployment().upstream(visit.route().service()),
                method,
                target,
                repeatable,
                this::send,
                this);
    }

    public void start(UpstreamExchange.Receiver first) {
        receiver = first;

        progress();
        alarm = visit.clock().after(timeout, this::checkTime);
        if (streamsBody) {
            visit.http().pause();
        }
        trip.start();
    }

    /** As {@link #start}, for a request after which the connection may stop being HTTP. */
    void startUpgrade(UpstreamExchange.Receiver first) {
        upgrading = true;
        start(first);
    }

    /** Takes the connection over, after a 101. */
    NetSocket upgrade() {
        finish(RequestListener.Outcome.OK);
        return trip.upgrade();
    }

    /** Hands the rest of the answer to another receiver. */
    public void receiver(UpstreamExchange.Receiver next) {
        receiver = next;
    }

    /** Holds the answer back until the caller has read more. */
    void pause() {
        if (!awaitingReader) {
            awaitingReader = true;
            trip.pause();
            holdBack();
        }
    }

    /** Where too many streams are held back at once, the one that comes last is broken off. */
    void holdBack() {
        try {
            visit.memory().charge(HELD_BACK_BYTES);
            charges++;
        } catch (LimitExceeded full) {
            // A write that succeeded must not look failed.
            if (!visit.routed().isWrite() || status / 100 != 2) {
                abort();
                visit.refuse(full.problem());
            }
        }
    }

    /** A stream that was held back moves again. */
    void letGo() {
        if (charges > 0) {
            charges--;
            visit.memory().release(HELD_BACK_BYTES);
        }
        progress();
    }

    void resume() {
        if (awaitingReader) {
            awaitingReader = false;
            letGo();
            trip.resume();
        }
    }

    /** An event stream may be quiet for as long as it likes. */
    void stopWatching() {
        alarm.cancel();
    }

    public void callerLeft() {
        boolean sentWhole = upload == null ? observed != null : upload.isComplete();
        if (sentWhole && status == 0 && invalidator.affectsCache()) {
            // The service may yet carry the write out, and the cache must hear when it has.
            unwanted = true;
        } else {
            abort();
        }
    }

    public void abort() {
        if (!trip.isOver()) {
            trip.abort();
            finish(RequestListener.Outcome.DROPPED);
            invalidator.invalidate();
        }
    }

    private void send(HttpClientRequest request) {
        ForwardedHeaders.writeHeaders(visit, request.headers());
        adjust.accept(request.headers());
        if (observed == null) {
            Resource returns = visit.route().returns();
            RequestListener.CallInfo sending = new RequestListener.CallInfo(
                    RequestListener.Kind.FORWARD,
                    visit.route().service(),
                    returns == null ? "" : returns.name(),
                    method.name(),
                    target,
                    0,
                    0);
            ending = visit.listener().callStarted(sending, request.headers());
            observed = request.headers();
        } else {
            // A second try is the same call, and carries what observers added to the first.
            String host = request.headers().get(HttpHeaders.HOST);
            request.headers().setAll(observed).set(HttpHeaders.HOST, host);
        }
        if (upgrading) {
            trip.uploading(true);
            request.connect();
            return;
        }
        if (streamsBody) {
            upload = new Upload(visit.http(), request, trip, this);
            upload.start();
            return;
        }

        request.headers().remove(HttpHeaders.EXPECT);
        Buffer body = visit.body();
        if (body == null || body.length() == 0) {
            if (Headers.length(request.headers()) > 0) {
                request.headers().remove(HttpHeaders.CONTENT_LENGTH);
            }
            request.end();
        } else {
            request.end(body);
        }
    }

    @Override
    public void head(HttpClientResponse response) {
        status = response.statusCode();
        progress();
        if (unwanted) {
            abort();
            return;
        }
        if (invalidator.affectsCache()) {
            mayCommitLater = response.headers().contains(HttpHeaders.TRANSFER_ENCODING);
            invalidator.invalidate();
        }
        if (invalidator.isDone()) {
            requireNonNull(receiver).head(response);
        } else {
            trip.pause();
            afterInvalidation(next -> {
                next.head(response);
                trip.resume();
            });
        }
    }

    @Override
    public void data(Buffer piece) {
        progress();
        requireNonNull(receiver).data(piece);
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
        alarm.cancel();
        if (ending != RequestListener.CallListener.NONE) {
            ending.ended(outcome, status, visit.clock().nanos() - visit.startedAt());
        }
    }

    /** The receiver may change while the invalidation is awaited, so it is read only afterwards. */
    private void afterInvalidation(Consumer<UpstreamExchange.Receiver> notify) {
        invalidator.whenDone(() -> notify.accept(requireNonNull(receiver)));
    }

    void progress() {
        lastProgress = visit.clock().nanos();
    }

    /** The service's timeout runs only while it is the service that is waited for. */
    private void checkTime() {
        boolean callersTurn = awaitingReader || (upload != null && upload.awaitsCaller());
        long left = (callersTurn ? Math.max(RequestContext.CALLER_TIMEOUT, timeout) : timeout)
                - (visit.clock().nanos() - lastProgress);
        if (left > 0) {
            alarm = visit.clock().after(Math.min(left, timeout), this::checkTime);
        } else if (callersTurn) {
            abort();
            requireNonNull(receiver).fail(new Unanswered(408, "The request's body stopped coming", true));
        } else {
            trip.timeOut();
        }
    }
}
