package dev.inlay.internal.upstream;

import dev.inlay.internal.http.Certificates;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.internal.vertx.InterimResponses;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Tls;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientConnection;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpConnectOptions;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The connections to all services. Each event loop keeps its own, so a call never changes threads.
 *
 * <p>Vert.x's pool is not used: it does not tell whether a connection was used before, which decides whether a read is
 * tried again, and it hands a connection on before a paused response has been read, so resetting that response would break
 * another caller's.
 */
public final class ConnectionPool {
    private static final int MAX_HEADER_BYTES = 64 * 1024;
    private static final long MAX_IDLE = Duration.ofSeconds(30).toNanos();
    private static final long SWEEP_MILLIS = 10_000;

    private record Endpoint(
            boolean secure, String host, int port, @Nullable Tls tls) {}

    private final Vertx vertx;
    private final HttpClientAgent client;
    private final Map<Endpoint, Origin> origins = new ConcurrentHashMap<>();
    private final long sweeper;

    public ConnectionPool(Vertx vertx) {
        this.vertx = vertx;
        this.client = vertx.createHttpClient(new HttpClientOptions()
                .setMaxInitialLineLength(MAX_HEADER_BYTES)
                .setMaxHeaderSize(MAX_HEADER_BYTES)
                .setMaxChunkSize(Sockets.LARGEST_PIECE)
                .setKeepAliveTimeout(0));
        this.sweeper = vertx.setPeriodic(SWEEP_MILLIS, id -> origins.values().forEach(Origin::closeExpired));
    }

    /** The connections to one host and port. They outlive a reload unless the address or its certificates change. */
    Origin origin(BaseUrl url, @Nullable Tls tls) {
        return origins.computeIfAbsent(new Endpoint(url.secure(), url.host(), url.port(), tls), Origin::new);
    }

    Vertx vertx() {
        return vertx;
    }

    public Future<Void> close() {
        vertx.cancelTimer(sweeper);
        return client.close();
    }

    /** One host and port. */
    final class Origin {
        private final HttpConnectOptions options;
        private final Map<Executor, Deque<Connection>> idle = new ConcurrentHashMap<>();

        private Origin(Endpoint endpoint) {
            options = new HttpConnectOptions()
                    .setHost(endpoint.host.replaceAll("[\\[\\]]", ""))
                    .setPort(endpoint.port)
                    .setSsl(endpoint.secure);
            if (endpoint.secure) {
                options.setSslOptions(Certificates.forClient(endpoint.tls));
            }
        }

        /** The connection that was used last, if that was at most so long ago. */
        @Nullable
        Connection take(Context context, long maxIdle) {
            Deque<Connection> stack = stack(context);
            synchronized (stack) {
                Connection last = stack.peekLast();
                while (last != null && last.closed) {
                    stack.removeLast();
                    last = stack.peekLast();
                }
                return last != null && System.nanoTime() - last.idleSince <= Math.min(maxIdle, MAX_IDLE)
                        ? stack.removeLast()
                        : null;
            }
        }

        Future<Connection> connect(Context context, Duration timeout) {
            return client.connect(new HttpConnectOptions(options)
                            .setConnectTimeout(Math.min(timeout.toMillis() + 1, Integer.MAX_VALUE)))
                    .map(http -> new Connection(http, stack(context)));
        }

        private Deque<Connection> stack(Context context) {
            Deque<Connection> stack = idle.get(EventLoops.loopOf(context));
            return stack != null ? stack : idle.computeIfAbsent(EventLoops.loopOf(context), loop -> new ArrayDeque<>());
        }

        private void closeExpired() {
            List<Connection> expired = new ArrayList<>();
            for (Deque<Connection> stack : idle.values()) {
                synchronized (stack) {
                    while (!stack.isEmpty() && System.nanoTime() - stack.getFirst().idleSince > MAX_IDLE) {
                        expired.add(stack.removeFirst());
                    }
                }
            }
            expired.forEach(Connection::close);
        }
    }

    /** One connection, which serves one call at a time. */
    static final class Connection {
        final HttpClientConnection http;

        private final Deque<Connection> pool;
        private volatile boolean closed;
        private long idleSince;

        private Connection(HttpClientConnection http, Deque<Connection> pool) {
            this.http = http;
            this.pool = pool;
            InterimResponses.skipOn(http);
            http.closeHandler(ignored -> closed = true);
            // A call in progress hears of the fault itself.
            http.exceptionHandler(fault -> close());
        }

        void release() {
            idleSince = System.nanoTime();
            synchronized (pool) {
                pool.addLast(this);
            }
        }

        void close() {
            closed = true;
            http.close();
        }
    }
}
