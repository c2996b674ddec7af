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

/** Reads a caller's body whole, for a plugin that plans by it. */
public final class RequestBodyReader {
    private final RequestContext visit;
    private final Body body;
    private Clock.Timer patience = Clock.Timer.NONE;

    public RequestBodyReader(RequestContext visit) {
        this.visit = visit;
        this.body = Body.ofCaller(visit.http().headers(), visit.limits().maxBody(), visit.memory());
    }

    public void read(Runnable then) {
        HttpServerRequest http = visit.http();
        if (!visit.hasBodyToCome()) {
            if (add(requireNonNullElse(visit.body(), Buffer.buffer()))) {
                parse(then);
            }
            return;
        }
        if (Headers.expectsContinue(http.headers())) {
            http.response().writeContinue();
        }
        visit.onCallerLeft(() -> patience.cancel());
        awaitMore();
        http.handler(piece -> {
            awaitMore();
            add(piece);
        });
        http.endHandler(ended -> parse(then));
        http.resume();
    }

    private void awaitMore() {
        patience.cancel();
        patience = visit.clock()
                .after(
                        RequestContext.CALLER_TIMEOUT,
                        () -> visit.refuse(new Problem(408, "The request's body stopped coming")));
    }

    private boolean add(Buffer piece) {
        try {
            body.add(piece);
            return true;
        } catch (Body.Unreadable | LimitExceeded refused) {
            refuse(refused);
            return false;
        }
    }

    private void parse(Runnable then) {
        patience.cancel();
        visit.body(Sockets.wrap(body.raw()));
        body.json(visit.context()).onComplete((json, failure) -> {
            // A body that is no JSON is the service's to judge.
            if (failure != null && !(failure instanceof Body.Unreadable unreadable && !unreadable.tooLarge())) {
                refuse(failure);
            } else if (!visit.isOver()) {
                visit.routed().body(json);
                visit.guarded(then);
            }
        });
    }

    private void refuse(Throwable failure) {
        patience.cancel();
        visit.refuse(
                failure instanceof Body.Unreadable tooLarge
                        ? new Problem(413, "The request has " + tooLarge.getMessage())
                        : UpstreamErrors.of(failure, visit.route().service()));
    }
}
