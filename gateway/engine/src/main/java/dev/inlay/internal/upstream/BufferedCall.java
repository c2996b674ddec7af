package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/** A call whose answer is read whole. It has no timeout of its own. */
public final class BufferedCall implements UpstreamExchange.Receiver {
    private final Promise<UpstreamResponse> promise = Promise.promise();
    private final UpstreamExchange trip;
    private final long maxBody;
    private final MemoryAccount memory;
    private @Nullable UpstreamResponse answer;

    public BufferedCall(Context context, Upstream upstream, UpstreamRequest sent, long maxBody, MemoryAccount memory) {
        this.maxBody = maxBody;
        this.memory = memory;
        this.trip = new UpstreamExchange(
                context,
                upstream,
                sent.method(),
                sent.target(),
                sent.repeatable(),
                request -> send(sent, request),
                this);
    }

    private static void send(UpstreamRequest sent, HttpClientRequest request) {
        if (sent.headers().contains(HttpHeaders.HOST)) {
            request.headers().remove(HttpHeaders.HOST);
        }
        request.headers().addAll(sent.headers());
        if (sent.body() == null) {
            request.end();
            return;
        }
        if (!Headers.isJson(request.headers())) {
            request.headers().set(HttpHeaders.CONTENT_TYPE, "application/json");
        }
        request.end(Buffer.buffer(sent.body().toBytes()));
    }

    /** It fails with {@link Unanswered}, {@link Body.Unreadable}, or {@link LimitExceeded}. */
    public Future<UpstreamResponse> start() {
        trip.start();
        return promise.future();
    }

    public UpstreamExchange trip() {
        return trip;
    }

    @Override
    public void head(HttpClientResponse response) {
        answer = new UpstreamResponse(
                response.statusCode(), response.headers(), new Body(response.headers(), maxBody, memory));
    }

    @Override
    public void data(Buffer piece) {
        try {
            requireNonNull(answer).body().add(piece);
        } catch (Body.Unreadable | LimitExceeded refused) {
            trip.abort();
            promise.fail(refused);
        }
    }

    @Override
    public void end() {
        promise.complete(answer);
    }

    @Override
    public void fail(Unanswered failure) {
        promise.fail(failure);
    }
}
