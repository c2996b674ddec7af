package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.model.Service;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.NetSocket;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One streamed HTTP exchange with a service. It takes a connection, moves on to the next replica if none is made, and
 * repeats an idempotent request whose pooled connection had gone stale. It never sends anything else twice. It reports
 * each replica's outcome to the service's balancer.
 */
public final class UpstreamExchange {
    private static final Logger LOG = LoggerFactory.getLogger(UpstreamExchange.class);
    /** A write cannot be tried again, so it takes no connection that a server may be about to close. */
    private static final long MAX_IDLE_FOR_WRITES = Duration.ofSeconds(1).toNanos();

    /** Writes the request's headers and body. For an idempotent request it may run twice. */
    @FunctionalInterface
    public interface Sender {
        void send(HttpClientRequest request);
    }

    /** Receives the response. Nothing more comes after {@code end} or {@code fail}. */
    public interface Receiver {
        void headers(HttpClientResponse response);

        void data(Buffer chunk);

        void end();

        void fail(Unanswered failure);

        /** One replica gave no connection, and the next is tried. */
        default void failedOver() {}
    }

    private final Context context;
    private final Upstream upstream;
    private final HttpMethod method;
    private final String target;
    private final boolean idempotent;
    private final Sender sender;
    private final Receiver receiver;
    private final ReplicaChoice choice;
    private @Nullable Replica replica;
    private Origin.@Nullable Connection connection;
    private @Nullable HttpClientRequest request;
    private @Nullable HttpClientResponse response;
    private boolean reused;
    private boolean sent;
    private boolean uploading;
    private boolean paused;
    private boolean finished;

    public UpstreamExchange(
            Context context,
            Upstream upstream,
            HttpMethod method,
            String target,
            boolean idempotent,
            Sender sender,
            Receiver receiver) {
        this(context, upstream, new ReplicaChoice(upstream.balancer()), method, target, idempotent, sender, receiver);
    }

    /** An exchange that is one of several attempts at a call, which share their choice of replicas. */
    UpstreamExchange(
            Context context,
            Upstream upstream,
            ReplicaChoice choice,
            HttpMethod method,
            String target,
            boolean idempotent,
            Sender sender,
            Receiver receiver) {
        this.choice = choice;
        this.context = context;
        this.upstream = upstream;
        this.method = method;
        this.target = target;
        this.idempotent = idempotent;
        this.sender = sender;
        this.receiver = receiver;
    }

    public void start() {
        Future<Void> resolved = upstream.discovery().refresh();
        if (resolved.isComplete()) {
            open(choice.first());
        } else {
            EventLoops.moveTo(context, resolved).onComplete(done -> {
                if (!finished) {
                    open(choice.first());
                }
            });
        }
    }

    /** Says whether the request's body is still being sent, in which case its connection can serve no other. */
    public void uploading(boolean still) {
        uploading = still;
    }

    public boolean isOver() {
        return finished;
    }

    boolean wasSent() {
        return sent;
    }

    public void pause() {
        if (response != null && !finished) {
            paused = true;
            response.pause();
        }
    }

    public void resume() {
        if (response != null && !finished) {
            response.resume();
        }
    }

    /** Gives the connection away, after a 101. */
    public NetSocket upgrade() {
        finished = true;
        choice.finished();
        return requireNonNull(response).netSocket();
    }

    /** Aborts the exchange. The receiver is told nothing more. */
    public void abort() {
        if (!finished) {
            finished = true;
            choice.finished();
            if (paused && response != null) {
                // Vert.x frees the buffers that wait on a paused connection only by delivering them.
                response.resume();
            }
            disconnect();
        }
    }

    /** Counts the wait against the replica, if it was long for a request with this deadline. Abort the exchange next. */
    public void reportLate(Duration deadline) {
        choice.abandoned(deadline);
    }

    /** Fails the call for having taken too long. */
    public void timeOut() {
        fail(timeout(upstream.service(), sent));
    }

    public static Unanswered timeout(Service service, boolean sent) {
        return new Unanswered(504, "The service '" + service + "' did not answer within its timeout", sent);
    }

    private void open(Replica to) {
        Origin.Connection idle = to.origin().take(context, idempotent ? Long.MAX_VALUE : MAX_IDLE_FOR_WRITES);
        if (idle == null) {
            connect(to);
        } else {
            use(to, idle, true);
        }
    }

    private void connect(Replica to) {
        Connector.connect(context, upstream, to).onComplete((fresh, failure) -> {
            if (failure == null && finished) {
                fresh.release();
            } else if (failure == null) {
                use(to, fresh, false);
            } else if (!finished) {
                LOG.debug("No connection to {}, of the service '{}'", to, upstream.service(), failure);
                Replica next = choice.afterFailedConnect();
                if (next == null) {
                    fail(Connector.describe(failure));
                } else {
                    receiver.failedOver();
                    open(next);
                }
            }
        });
    }

    private void use(Replica to, Origin.Connection taken, boolean usedBefore) {
        replica = to;
        connection = taken;
        reused = usedBefore;
        taken.http
                .request(new RequestOptions()
                        .setMethod(method)
                        .setURI(to.url().path().isEmpty() ? target : to.url().path() + target))
                .onComplete((outgoing, failure) -> {
                    if (failure != null) {
                        onError(taken, failure);
                    } else if (!finished) {
                        send(taken, outgoing, to);
                    }
                });
    }

    private void send(Origin.Connection on, HttpClientRequest outgoing, Replica to) {
        request = outgoing;
        outgoing.exceptionHandler(failure -> onError(on, failure));
        outgoing.response().onComplete((received, failure) -> {
            if (failure != null) {
                onError(on, failure);
            } else if (!finished) {
                onResponse(on, received);
            }
        });
        outgoing.headers().set(HttpHeaders.HOST, to.authority());
        sent = true;
        try {
            sender.send(outgoing);
        } catch (IllegalArgumentException refused) {
            sent = false;
            // The replica is not to blame.
            choice.finished();
            fail("cannot be sent this request: a header or the URL has a character that HTTP/1.1 forbids");
        }
    }

    private void onResponse(Origin.Connection on, HttpClientResponse received) {
        response = received;
        if (received.statusCode() < 200
                && !(received.statusCode() == 101
                        && received.request().headers().contains(HttpHeaders.UPGRADE))) {
            // Interim responses never get here. What follows a 101 is not HTTP, so the connection is of no more use.
            fail("sent the status " + received.statusCode() + ", which was not asked for");
            return;
        }
        choice.responded(received.statusCode());
        received.exceptionHandler(failure -> onError(on, failure));
        received.handler(chunk -> {
            if (!finished) {
                receiver.data(chunk);
            }
        });
        received.endHandler(ignored -> onEnd(on, received));
        receiver.headers(received);
    }

    private void onEnd(Origin.Connection on, HttpClientResponse received) {
        if (finished) {
            return;
        }
        finished = true;
        choice.finished();
        boolean framed = received.headers().contains(HttpHeaders.CONTENT_LENGTH)
                || received.headers().contains(HttpHeaders.TRANSFER_ENCODING)
                || received.statusCode() == 204
                || received.statusCode() == 304;
        if (uploading || !framed || Headers.hasToken(received.headers(), HttpHeaders.CONNECTION, "close")) {
            disconnect();
        } else {
            if (paused) {
                received.resume();
            }
            on.release();
        }
        receiver.end();
    }

    private void onError(Origin.Connection on, Throwable failure) {
        if (finished || on != connection) {
            return;
        }
        if (reused && response == null && (idempotent || !sent)) {
            disconnect();
            connect(requireNonNull(replica));
            return;
        }
        LOG.debug("A call to the service '{}' broke off", upstream.service(), failure);
        fail(response == null ? "gave no valid answer" : "broke off its answer");
    }

    private void fail(String what) {
        fail(new Unanswered(502, "The service '" + upstream.service() + "' " + what, sent));
    }

    private void fail(Unanswered failure) {
        if (!finished) {
            choice.failed();
            abort();
            receiver.fail(failure);
        }
    }

    private void disconnect() {
        Origin.Connection last = connection;
        connection = null;
        if (last != null && uploading && request != null) {
            // A close would wait for what is queued, which a service that has stopped reading never takes.
            Sockets.cut(request);
        } else if (last != null) {
            last.close();
        }
    }
}
