package dev.inlay.internal.request;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.StreamBudget;
import dev.inlay.internal.vertx.Sockets;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Sends a body that the gateway holds in memory, as fast as the caller reads it, and then ends the request. */
public final class BodySender {
    private static final int CHUNK_BYTES = 256 * 1024;

    /** A reader that takes no chunk for this long makes its response count as a stream that is behind. */
    private static final long BEHIND_NANOS = Duration.ofSeconds(5).toNanos();

    private final RequestContext request;
    private Clock.Timer timeout = Clock.Timer.NONE;
    private StreamBudget.@Nullable Share share;

    public BodySender(RequestContext request) {
        this.request = request;
    }

    /** Sends the status and headers that are set, and this body. A 304 has none, and a HEAD gets only its length. */
    public void send(@Nullable ByteBuffer body) {
        HttpServerResponse out = request.http().response();
        if (request.isOver()) {
            request.end();
            return;
        }
        CorsHeaders.complete(request);
        if (body != null) {
            out.headers().set(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.remaining()));
        }
        // A caller that waits for a 100 may or may not send its body now, so nothing after it can be trusted.
        boolean closing = request.hasBodyToCome()
                && request.http().version() != HttpVersion.HTTP_2
                && request.http().bytesRead() == 0
                && Headers.expectsContinue(request.http().headers());
        if (closing) {
            out.headers().set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        }
        request.discardBody();
        if (body == null || request.http().method() == HttpMethod.HEAD) {
            endAfter(out.end());
        } else {
            write(body);
        }
        if (closing) {
            request.http().connection().close();
        }
    }

    /**
     * Ends the request once its last bytes have left, so that the memory which a stalled reader holds stays charged.
     */
    public void endAfter(Future<Void> written) {
        await(written, request::responseSent);
    }

    private void write(ByteBuffer body) {
        if (body.remaining() <= CHUNK_BYTES) {
            endAfter(request.http().response().end(Sockets.wrap(body)));
        } else {
            ByteBuffer chunk = body.slice(body.position(), CHUNK_BYTES);
            body.position(body.position() + CHUNK_BYTES);
            await(
                    request.http().response().write(Sockets.wrap(chunk)),
                    () -> request.context().runOnContext(turn -> write(body)));
        }
    }

    private void await(Future<Void> written, Runnable then) {
        if (!written.isComplete()) {
            long since = request.clock().nanos();
            timeout = request.clock().after(BEHIND_NANOS, () -> fellBehind(since));
        }
        written.onComplete((sent, failure) -> {
            timeout.cancel();
            if (share != null) {
                share.resize(0);
            }
            if (failure == null && !request.isOver()) {
                then.run();
            } else {
                request.end();
            }
        });
    }

    private void fellBehind(long since) {
        long left = since + RequestContext.CALLER_TIMEOUT - request.clock().nanos();
        if (left <= 0) {
            cut();
            return;
        }
        timeout = request.clock().after(left, this::cut);
        if (request.isOver() || request.memory().held() == 0 || request.routed().isWrite()) {
            return;
        }
        if (share == null) {
            StreamBudget.Share opened = request.memory()
                    .openStream(
                            StreamBudget.Kind.PREPAID, () -> request.context().runOnContext(turn -> cut()));
            request.memory().onClose(() -> opened.resize(0));
            share = opened;
        }
        // One large response alone never fills the streams' half, so it is not cut unless others are behind too.
        share.resize(Math.min(request.memory().held(), request.limits().maxBuffered() / 4));
    }

    private void cut() {
        if (!request.isOver()) {
            Sockets.cut(request.http());
        }
        request.end();
    }
}
