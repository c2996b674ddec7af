package dev.inlay.internal.request;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.spi.Problem;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;

/** Reads a request's body whole, for a plugin that needs it in order to plan. */
public final class RequestBodyReader {
    private final RequestContext request;
    private final Body body;
    private Clock.Timer timeout = Clock.Timer.NONE;

    public RequestBodyReader(RequestContext request) {
        this.request = request;
        this.body = Body.ofCaller(request.http().headers(), request.limits().maxBody(), request.memory());
    }

    public void read(Runnable then) {
        HttpServerRequest http = request.http();
        if (!request.hasBodyToCome()) {
            if (add(requireNonNullElse(request.body(), Buffer.buffer()))) {
                parse(then);
            }
            return;
        }
        if (Headers.expectsContinue(http.headers())) {
            http.response().writeContinue();
        }
        request.onCallerLeft(() -> timeout.cancel());
        awaitMore();
        http.handler(chunk -> {
            awaitMore();
            add(chunk);
        });
        http.endHandler(ended -> parse(then));
        http.resume();
    }

    private void awaitMore() {
        timeout.cancel();
        timeout = request.clock()
                .after(
                        RequestContext.CALLER_TIMEOUT,
                        () -> request.refuse(new Problem(408, "The request's body stopped coming")));
    }

    private boolean add(Buffer chunk) {
        try {
            body.add(chunk);
            return true;
        } catch (Body.Unreadable | LimitExceeded refused) {
            refuse(refused);
            return false;
        }
    }

    private void parse(Runnable then) {
        timeout.cancel();
        body.trim();
        request.body(Sockets.wrap(body.raw()));
        body.json(request.context()).onComplete((json, failure) -> {
            // A body that is not JSON goes on to the service, which judges it.
            if (failure != null && !(failure instanceof Body.Unreadable unreadable && !unreadable.tooLarge())) {
                refuse(failure);
            } else if (!request.isOver()) {
                request.routed().body(json);
                request.guarded(then);
            }
        });
    }

    private void refuse(Throwable failure) {
        timeout.cancel();
        request.refuse(
                failure instanceof Body.Unreadable tooLarge
                        ? new Problem(413, "The request has " + tooLarge.getMessage())
                        : UpstreamErrors.of(failure, request.route().service()));
    }
}
