package dev.inlay.internal.request;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.Sockets;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Writes a body that the gateway holds, as fast as the caller reads it, and then ends the visit. */
public final class BodySender {
    private static final int PIECE = 256 * 1024;

    private final RequestContext visit;
    private Clock.Timer patience = Clock.Timer.NONE;

    public BodySender(RequestContext visit) {
        this.visit = visit;
    }

    /** Sends the head that is set, and this body; none for a 304, and only its length for HEAD. */
    public void send(@Nullable ByteBuffer body) {
        HttpServerResponse out = visit.http().response();
        if (visit.isOver()) {
            visit.end();
            return;
        }
        if (body != null) {
            out.headers().set(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.remaining()));
        }
        // A caller that waits for a 100 may or may not send its body now, so nothing after it can be trusted.
        boolean closing = visit.hasBodyToCome()
                && visit.http().version() != HttpVersion.HTTP_2
                && visit.http().bytesRead() == 0
                && Headers.expectsContinue(visit.http().headers());
        if (closing) {
            out.headers().set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
        visit.discardBody();
        if (body == null || visit.http().method() == HttpMethod.HEAD) {
            endAfter(out.end());
        } else {
            write(body);
        }
        if (closing) {
            visit.http().connection().close();
        }
    }

    /** Ends the visit once its last bytes have left, so that what a stalled reader pins stays counted. */
    public void endAfter(Future<Void> written) {
        await(written, visit::responseSent);
    }

    private void write(ByteBuffer body) {
        if (body.remaining() <= PIECE) {
            endAfter(visit.http().response().end(Sockets.wrap(body)));
        } else {
            ByteBuffer piece = body.slice(body.position(), PIECE);
            body.position(body.position() + PIECE);
            await(
                    visit.http().response().write(Sockets.wrap(piece)),
                    () -> visit.context().runOnContext(turn -> write(body)));
        }
    }

    private void await(Future<Void> written, Runnable then) {
        if (!written.isComplete()) {
            patience = visit.clock().after(RequestContext.CALLER_TIMEOUT, () -> {
                Sockets.cut(visit.http());
                visit.end();
            });
        }
        written.onComplete((sent, failure) -> {
            patience.cancel();
            if (failure == null && !visit.isOver()) {
                then.run();
            } else {
                visit.end();
            }
        });
    }
}
