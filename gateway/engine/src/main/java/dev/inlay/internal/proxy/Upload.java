package dev.inlay.internal.proxy;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.upstream.UpstreamExchange;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;

/**
 * Streams a caller's body to the service, with back-pressure. It is not a pipe, which would end the upload cleanly when
 * the caller breaks off.
 */
final class Upload {
    private final HttpServerRequest from;
    private final HttpClientRequest to;
    private final UpstreamExchange trip;
    private final ProxyCall forward;
    private final boolean sized;
    private boolean heldBack;
    private boolean complete;

    Upload(HttpServerRequest from, HttpClientRequest to, UpstreamExchange trip, ProxyCall forward) {
        this.from = from;
        this.to = to;
        this.trip = trip;
        this.forward = forward;
        this.sized = to.headers().contains(HttpHeaders.CONTENT_LENGTH);
    }

    void start() {
        trip.uploading(true);
        if (Headers.expectsContinue(from.headers())) {
            to.continueHandler(go -> from.response().writeContinue());
            to.setChunked(!sized).writeHead();
        }
        to.drainHandler(drained -> drained());
        from.handler(this::pass).endHandler(ended -> end()).resume();
    }

    boolean isComplete() {
        return complete;
    }

    /** Whether it is the caller, not the service, that the next piece waits for. */
    boolean awaitsCaller() {
        return !complete && !heldBack;
    }

    private void pass(Buffer piece) {
        if (trip.isOver()) {
            return;
        }
        forward.progress();
        if (!sized && !to.isChunked()) {
            to.setChunked(true);
        }
        to.write(piece);
        if (!trip.isOver() && !heldBack && to.writeQueueFull()) {
            heldBack = true;
            from.pause();
            forward.holdBack();
        }
    }

    private void drained() {
        if (heldBack) {
            heldBack = false;
            forward.letGo();
            from.resume();
        }
    }

    private void end() {
        if (!trip.isOver()) {
            complete = true;
            forward.progress();
            to.end().onSuccess(flushed -> trip.uploading(false));
        }
    }
}
