package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.model.Service;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.NetSocket;
import java.time.Duration;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One request to a service and its answer, streamed. It finds a connection, moves on to the service's next address if
 * one refuses, tries a read again after a stale connection, and never sends anything else twice.
 */
public final class UpstreamExchange {
    private static final Logger LOG = LoggerFactory.getLogger(UpstreamExchange.class);
    /** A write cannot be tried again, so it takes no connection that a server may be about to close. */
    private static final long MAX_IDLE_FOR_WRITES = Duration.ofSeconds(1).toNanos();

    /** Writes the request's headers and body. For a repeatable trip it may run twice. */
    @FunctionalInterface
    public interface Sender {
        void send(HttpClientRequest request);
    }

    /** Takes the answer. After {@code end} or {@code fail} nothing more comes. */
    public interface Receiver {
        void head(HttpClientResponse response);

        void data(Buffer piece);

        void end();

        void fail(Unanswered failure);
    }

    private final Context context;
    private final Upstream upstream;
    private final HttpMethod method;
    private final String target;
    private final boolean repeatable;
    private final Sender sender;
    private final Receiver receiver;
    private int address;
    private int refusals;
    private ConnectionPool.@Nullable Connection connection;
    private @Nullable HttpClientRequest request;
    private @Nullable HttpClientResponse response;
    private boolean reused;
    private boolean sent;
    private boolean uploading;
    private boolean paused;
    private boolean over;

    public UpstreamExchange(
            Context context,
            Upstream upstream,
            HttpMethod method,
            String target,
            boolean repeatable,
            Sender sender,
            Receiver receiver) {
        this.context = context;
        this.upstream = upstream;
        this.method = method;
        this.target = target;
        this.repeatable = repeatable;
        this.sender = sender;
        this.receiver = receiver;
    }

    public void start() {
        address = upstream.nextTurn();
        open();
    }

    /** Says whether the request's body is still being sent, in which case its connection can serve no other. */
    public void uploading(boolean still) {
        uploading = still;
    }

    public boolean isOver() {
        return over;
    }

    boolean wasSent() {
        return sent;
    }

    public void pause() {
        if (response != null && !over) {
            paused = true;
            response.pause();
        }
    }

    public void resume() {
        if (response != null && !over) {
            response.resume();
        }
    }

    /** Gives the connection away, after a 101. */
    public NetSocket upgrade() {
        over = true;
        return requireNonNull(response).netSocket();
    }

    /** Drops the call. The receiver hears nothing more. */
    public void abort() {
        if (!over) {
            over = true;
            if (paused && response != null) {
                // Vert.x frees the buffers that wait on a paused connection only by delivering them.
                response.resume();
            }
            disconnect();
        }
    }

    /** Fails the call for having taken too long. */
    public void timeOut() {
        fail(timeout(upstream.service(), sent));
    }

    public static Unanswered timeout(Service service, boolean sent) {
        return new Unanswered(504, "The service '" + service + "' did not answer within its timeout", sent);
    }

    private void open() {
        ConnectionPool.Connection idle =
                upstream.address(address).origin().take(context, repeatable ? Long.MAX_VALUE : MAX_IDLE_FOR_WRITES);
        if (idle == null) {
            connect();
        } else {
            use(idle, true);
        }
    }

    private void connect() {
        // An address that swallows connections must leave time to try the others.
        Duration patience = upstream.service().timeout().dividedBy(upstream.addressCount());
        upstream.address(address).origin().connect(context, patience).onComplete((fresh, failure) -> {
            if (failure == null && over) {
                fresh.release();
            } else if (failure == null) {
                use(fresh, false);
            } else if (!over && ++refusals < upstream.addressCount()) {
                address++;
                open();
            } else {
                LOG.debug("No connection to the service '{}'", upstream.service(), failure);
                fail(
                        failure instanceof SSLException
                                ? "cannot be reached: the TLS handshake failed"
                                : "cannot be reached");
            }
        });
    }

    private void use(ConnectionPool.Connection taken, boolean usedBefore) {
        connection = taken;
        reused = usedBefore;
        Upstream.Address to = upstream.address(address);
        taken.http
                .request(new RequestOptions()
                        .setMethod(method)
                        .setURI(to.url().path().isEmpty() ? target : to.url().path() + target))
                .onComplete((opened, failure) -> {
                    if (failure != null) {
                        broke(taken, failure);
                    } else if (!over) {
                        send(taken, opened, to);
                    }
                });
    }

    private void send(ConnectionPool.Connection on, HttpClientRequest opened, Upstream.Address to) {
        request = opened;
        opened.exceptionHandler(failure -> broke(on, failure));
        opened.response().onComplete((answer, failure) -> {
            if (failure != null) {
                broke(on, failure);
            } else if (!over) {
                answered(on, answer);
            }
        });
        opened.headers().set(HttpHeaders.HOST, to.authority());
        sent = true;
        try {
            sender.send(opened);
        } catch (IllegalArgumentException refused) {
            sent = false;
            fail("cannot be sent this request: a header or the URL has a character that HTTP/1.1 forbids");
        }
    }

    private void answered(ConnectionPool.Connection on, HttpClientResponse answer) {
        response = answer;
        if (answer.statusCode() < 200
                && !(answer.statusCode() == 101 && answer.request().headers().contains(HttpHeaders.UPGRADE))) {
            // Vert.x takes it for the final answer, and the real one would go to the connection's next caller.
            fail("sent an interim answer that is not supported, " + answer.statusCode());
            return;
        }
        answer.exceptionHandler(failure -> broke(on, failure));
        answer.handler(piece -> {
            if (!over) {
                receiver.data(piece);
            }
        });
        answer.endHandler(ignored -> ended(on, answer));
        receiver.head(answer);
    }

    private void ended(ConnectionPool.Connection on, HttpClientResponse answer) {
        if (over) {
            return;
        }
        over = true;
        boolean framed = answer.headers().contains(HttpHeaders.CONTENT_LENGTH)
                || answer.headers().contains(HttpHeaders.TRANSFER_ENCODING)
                || answer.statusCode() == 204
                || answer.statusCode() == 304;
        if (uploading
                || !framed
                || answer.version() != HttpVersion.HTTP_1_1
                || Headers.hasToken(answer.headers(), HttpHeaders.CONNECTION, "close")) {
            disconnect();
        } else {
            if (paused) {
                answer.resume();
            }
            on.release();
        }
        receiver.end();
    }

    private void broke(ConnectionPool.Connection on, Throwable failure) {
        if (over || on != connection) {
            return;
        }
        if (reused && response == null && (repeatable || !sent)) {
            disconnect();
            connect();
            return;
        }
        LOG.debug("A call to the service '{}' broke off", upstream.service(), failure);
        fail(response == null ? "gave no valid answer" : "broke off its answer");
    }

    private void fail(String what) {
        fail(new Unanswered(502, "The service '" + upstream.service() + "' " + what, sent));
    }

    private void fail(Unanswered failure) {
        if (!over) {
            abort();
            receiver.fail(failure);
        }
    }

    private void disconnect() {
        ConnectionPool.Connection last = connection;
        connection = null;
        if (last != null && uploading && request != null) {
            // A close would wait for what is queued, which a service that has stopped reading never takes.
            Sockets.cut(request);
        } else if (last != null) {
            last.close();
        }
    }
}
