package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.json.Json;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/** One attempt at a call, whose response is read whole. It has no timeout of its own. */
final class BufferedCall implements UpstreamExchange.Receiver {
    private final Promise<UpstreamResponse> promise = Promise.promise();
    private final UpstreamRequest request;
    private final String target;
    private final UpstreamExchange exchange;
    private final long maxBody;
    private final MemoryAccount memory;
    private RequestListener.CallListener listener = RequestListener.CallListener.NONE;
    private @Nullable UpstreamResponse response;

    BufferedCall(
            Context context,
            UpstreamRequest request,
            ReplicaChoice choice,
            boolean idempotent,
            long maxBody,
            MemoryAccount memory) {
        this.request = request;
        this.target = request.fullTarget();
        this.maxBody = maxBody;
        this.memory = memory;
        this.exchange = new UpstreamExchange(
                context, request.upstream(), choice, request.method(), target, idempotent, this::send, this);
    }

    /** The future fails with {@link Unanswered}, {@link Body.Unreadable} or {@link LimitExceeded}. */
    Future<UpstreamResponse> start(RequestListener.CallListener callListener) {
        listener = callListener;
        exchange.start();
        return promise.future();
    }

    void abort() {
        exchange.abort();
    }

    /** Whether any of the request may have reached the service. */
    boolean wasSent() {
        return exchange.wasSent();
    }

    private void send(HttpClientRequest out) {
        if (request.headers().contains(HttpHeaders.HOST)) {
            out.headers().remove(HttpHeaders.HOST);
        }
        out.headers().addAll(request.headers());
        Json body = request.body();
        if (body == null) {
            out.end();
            return;
        }
        if (!Headers.isJson(out.headers())) {
            out.headers().set(HttpHeaders.CONTENT_TYPE, "application/json");
        }
        out.end(Buffer.buffer(body.toBytes()));
    }

    @Override
    public void failedOver() {
        listener.retried(0);
    }

    @Override
    public void headers(HttpClientResponse in) {
        response = new UpstreamResponse(in.statusCode(), in.headers(), new Body(in.headers(), maxBody, memory), target);
    }

    @Override
    public void data(Buffer chunk) {
        try {
            requireNonNull(response).body().add(chunk);
        } catch (Body.Unreadable | LimitExceeded refused) {
            exchange.abort();
            promise.fail(refused);
        }
    }

    @Override
    public void end() {
        promise.complete(response);
    }

    @Override
    public void fail(Unanswered failure) {
        promise.fail(failure);
    }
}
