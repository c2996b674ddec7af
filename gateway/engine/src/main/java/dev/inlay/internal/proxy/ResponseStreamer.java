package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.request.BodySender;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/** Streams a service's answer to the caller as it is, with back-pressure. */
public final class ResponseStreamer implements UpstreamExchange.Receiver {
    private final RequestContext visit;
    private final ProxyCall forward;
    private final @Nullable String partial;
    private final HttpServerResponse out;
    private @Nullable HttpClientResponse answer;
    private long remaining;
    private @Nullable Buffer last;
    private boolean begun;
    private boolean done;

    /** With {@code partial}, the answer is marked as one that was to be composed and is not. */
    public ResponseStreamer(RequestContext visit, ProxyCall forward, @Nullable String partial) {
        this.visit = visit;
        this.forward = forward;
        this.partial = partial;
        this.out = visit.http().response();
    }

    @Override
    public void head(HttpClientResponse response) {
        answer = response;
        remaining = Headers.length(response.headers());
        if (visit.isOver()) {
            forward.abort();
        } else if (visit.http().method() == HttpMethod.HEAD
                && response.request().getMethod() != HttpMethod.HEAD) {
            forward.abort();
            end();
        } else if (remaining < 0
                && response.statusCode() != 204
                && response.statusCode() != 304
                && visit.http().method() != HttpMethod.HEAD) {
            // With a length, the head waits for the first piece and they go in one write. Without, it may be a stream.
            begin();
            if (Headers.mediaType(response.headers()).equals("text/event-stream")) {
                forward.stopWatching();
                visit.releaseSlot();
            }
            if (visit.http().version() != HttpVersion.HTTP_1_0) {
                out.setChunked(true).writeHead();
            }
        }
    }

    @Override
    public void data(Buffer piece) {
        if (done || visit.isOver()) {
            return;
        }
        remaining -= piece.length();
        if (remaining == 0) {
            last = piece;
            return;
        }
        begin();
        out.write(piece);
        if (!visit.isOver() && out.writeQueueFull()) {
            forward.pause();
            out.drainHandler(drained -> forward.resume());
        }
    }

    @Override
    public void end() {
        if (done || visit.isOver()) {
            return;
        }
        done = true;
        begin();
        if (remaining < 0) {
            Headers.copyEndToEnd(requireNonNull(answer).trailers(), out.trailers());
        }
        visit.discardBody();
        Future<Void> written = last == null ? out.end() : out.end(last);
        if (remaining < 0 && visit.http().version() == HttpVersion.HTTP_1_0) {
            written.onComplete(sent -> visit.http().connection().close());
        }
        new BodySender(visit).endAfter(written);
    }

    @Override
    public void fail(Unanswered failure) {
        if (!done) {
            done = true;
            visit.refuse(failure);
        }
    }

    private void begin() {
        if (!begun) {
            begun = true;
            HttpClientResponse response = requireNonNull(answer);
            out.setStatusCode(response.statusCode());
            Headers.copyEndToEnd(response.headers(), out.headers());
            new LinkRewriter(visit).rewriteHeaders(out.headers());
            if (partial != null) {
                out.headers().add("Inlay-Partial", partial);
            }
        }
    }
}
