package dev.inlay.internal.proxy;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Backlog;
import dev.inlay.internal.upstream.UpstreamExchange;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import org.jspecify.annotations.Nullable;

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
    private @Nullable Backlog backlog;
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

        from.handler(this::pass).endHandler(ended -> end()).resume();
    }

    boolean isComplete() {
        return complete;
    }

    private void pass(Buffer chunk) {
        if (exchange.isOver()) {
            return;
        }
        call.progress();
        if (!sized && !to.isChunked()) {
            to.setChunked(true);
        }
        Future<Void> written = to.write(chunk);
        if (!written.isComplete()) {
            if (backlog == null) {
                backlog = call.uploadBacklog();
            }
            backlog.add(chunk.length(), written);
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
