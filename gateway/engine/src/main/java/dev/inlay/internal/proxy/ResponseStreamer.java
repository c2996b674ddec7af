package dev.inlay.internal.proxy;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Backlog;
import dev.inlay.internal.request.BodySender;
import dev.inlay.internal.request.CorsHeaders;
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

/** Streams a service's response to the caller as it is, with back-pressure. */
public final class ResponseStreamer implements UpstreamExchange.Receiver {
    /** A response that ends with so few bytes is bounded by {@code max-requests} alone. */
    private static final int UNCOUNTED_BYTES = 8 * 1024;

    private final RequestContext request;
    private final ProxyCall call;
    private final @Nullable String partial;
    private final HttpServerResponse out;
    private @Nullable HttpClientResponse upstreamResponse;
    private @Nullable Backlog backlog;
    private long remaining;
    private @Nullable Buffer last;
    private boolean begun;
    private boolean done;

    /** With {@code partial}, the response is marked as one that was to be composed and is not. */
    public ResponseStreamer(RequestContext request, ProxyCall call, @Nullable String partial) {
        this.request = request;
        this.call = call;
        this.partial = partial;
        this.out = request.http().response();
    }

    @Override
    public void headers(HttpClientResponse response) {
        upstreamResponse = response;
        remaining = Headers.length(response.headers());
        if (request.isOver()) {
            call.abort();
        } else if (request.http().method() == HttpMethod.HEAD
                && response.request().getMethod() != HttpMethod.HEAD) {
            call.abort();
            end();
        } else if (remaining < 0
                && response.statusCode() != 204
                && response.statusCode() != 304
                && request.http().method() != HttpMethod.HEAD) {
            // With a length, the headers wait for the first chunk, and both go in one write. Without one, the response
            // may be a stream.
            begin();
            if (Headers.mediaType(response.headers()).equals("text/event-stream")) {
                call.cancelTimeout();
                request.becomeStream();
            }
            if (request.http().version() != HttpVersion.HTTP_1_0) {
                out.setChunked(true).writeHead();
            }
        }
    }

    @Override
    public void data(Buffer chunk) {
        if (done || request.isOver()) {
            return;
        }
        remaining -= chunk.length();
        if (remaining == 0) {
            last = chunk;
            return;
        }
        begin();
        count(chunk, out.write(chunk));
    }

    private void count(Buffer chunk, Future<Void> written) {
        if (!written.isComplete()) {
            if (backlog == null) {
                backlog = call.responseBacklog();
            }
            backlog.add(chunk.length(), written);
        }
    }

    @Override
    public void end() {
        if (done || request.isOver()) {
            return;
        }
        done = true;
        begin();
        if (remaining < 0) {
            Headers.copyEndToEnd(requireNonNull(upstreamResponse).trailers(), out.trailers());
        }
        request.discardBody();
        Future<Void> written = last == null ? out.end() : out.end(last);
        if (last != null && last.length() > UNCOUNTED_BYTES) {
            count(last, written);
        }
        if (remaining < 0 && request.http().version() == HttpVersion.HTTP_1_0) {
            written.onComplete(sent -> request.http().connection().close());
        }
        new BodySender(request).endAfter(written);
    }

    @Override
    public void fail(Unanswered failure) {
        if (!done) {
            done = true;
            request.refuse(failure);
        }
    }

    private void begin() {
        if (!begun) {
            begun = true;
            HttpClientResponse response = requireNonNull(upstreamResponse);
            out.setStatusCode(response.statusCode());
            Headers.copyEndToEnd(response.headers(), out.headers());
            LinkRewriter links = new LinkRewriter(request);
            links.rewriteHeaders(out.headers());
            links.keepParameters(response.statusCode(), out.headers());
            if (partial != null) {
                out.headers().add("Inlay-Partial", partial);
            }
            CorsHeaders.complete(request);
        }
    }
}
