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
    private final UpstreamExchange exchange;
    private final ProxyCall call;
    private final boolean sized;
    private boolean paused;
    private boolean complete;

    Upload(HttpServerRequest from, HttpClientRequest to, UpstreamExchange exchange, ProxyCall call) {
        this.from = from;
        this.to = to;
        this.exchange = exchange;
        this.call = call;
        this.sized = to.headers().contains(HttpHeaders.CONTENT_LENGTH);
    }

    void start() {
        exchange.uploading(true);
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

    /** Whether it is the caller, not the service, that the next chunk waits for. */
    boolean awaitsCaller() {
        return !complete && !paused;
    }

    private void pass(Buffer chunk) {
        if (exchange.isOver()) {
            return;
        }
        call.progress();
        if (!sized && !to.isChunked()) {
            to.setChunked(true);
        }
        to.write(chunk);
        if (!exchange.isOver() && !paused && to.writeQueueFull()) {
            paused = true;
            from.pause();
            call.chargeBackPressure();
        }
    }

    private void drained() {
        if (paused) {
            paused = false;
            call.releaseBackPressure();
            from.resume();
        }
    }

    private void end() {
        if (!exchange.isOver()) {
            complete = true;
            call.progress();
            to.end().onSuccess(flushed -> exchange.uploading(false));
        }
    }
}
