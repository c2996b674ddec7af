package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.internal.vertx.Sockets;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientConnection;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpConnectOptions;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Opens the connections to all services, and closes those that have been idle for too long. Each replica keeps its idle
 * connections in an {@link Origin}.
 *
 * <p>Vert.x's pool is not used: it does not tell whether a connection was used before, which decides whether a read is
 * tried again, and it hands a connection on before a paused response has been read, so resetting that response would
 * break another caller's.
 */
public final class ConnectionPool {
    private static final int MAX_HEADER_BYTES = 64 * 1024;
    private static final long SWEEP_MILLIS = 10_000;
    private static final long MAX_CONNECT_SECONDS = 256;

    private final Vertx vertx;
    private final Context context;
    /** The clients, by their connect timeout in seconds. */
    private final Map<Long, HttpClientAgent> clients = new HashMap<>();
    /** Only the origins that have idle connections, so that the pool keeps no service alive after a reload. */
    private final Set<Origin> watched = ConcurrentHashMap.newKeySet();

    private final long sweeper;
    private boolean closed;

    public ConnectionPool(Vertx vertx) {
        this.vertx = vertx;
        this.context = EventLoops.create(vertx);
        this.sweeper = vertx.setPeriodic(SWEEP_MILLIS, id -> sweep());
    }

    Vertx vertx() {
        return vertx;
    }

    /** A context for work that must outlive the request and the verticle that began it. */
    Context context() {
        return context;
    }

    /**
     * Opens a connection. Vert.x ignores the timeout in {@link HttpConnectOptions} and obeys only its client's, so
     * there is one client for each power of two seconds. That frees the socket soon after {@code timeout}, and the
     * caller keeps the exact time.
     */
    Future<HttpClientConnection> connect(HttpConnectOptions options, Duration timeout) {
        long seconds = Math.min(2 * Long.highestOneBit(Math.max(1, timeout.toSeconds())), MAX_CONNECT_SECONDS);
        try {
            return client(seconds).connect(options);
        } catch (IllegalStateException stopped) {
            return Future.failedFuture(stopped);
        }
    }

    private synchronized HttpClientAgent client(long connectSeconds) {
        if (closed) {
            throw new IllegalStateException("the gateway has stopped");
        }
        return clients.computeIfAbsent(connectSeconds, this::newClient);
    }

    private HttpClientAgent newClient(long connectSeconds) {
        HttpClientOptions options = new HttpClientOptions()
                .setConnectTimeout((int) Duration.ofSeconds(connectSeconds).toMillis())
                .setMaxInitialLineLength(MAX_HEADER_BYTES)
                .setMaxHeaderSize(MAX_HEADER_BYTES)
                .setMaxChunkSize(Sockets.LARGEST_PIECE)
                .setKeepAliveTimeout(0);
        // Vert.x closes a client with the verticle that created it.
        AtomicReference<HttpClientAgent> client = new AtomicReference<>();
        EventLoops.runAs(context, () -> client.set(vertx.createHttpClient(options)));
        return requireNonNull(client.get());
    }

    /** Has the sweeper visit an origin, until it has no idle connection. */
    void watch(Origin origin) {
        if (!watched.contains(origin)) {
            watched.add(origin);
        }
    }

    private void sweep() {
        for (Origin origin : List.copyOf(watched)) {
            // It is removed first, so that a connection that is released meanwhile cannot be missed.
            watched.remove(origin);
            if (origin.closeExpired()) {
                watched.add(origin);
            }
        }
    }

    public Future<Void> close() {
        vertx.cancelTimer(sweeper);
        List<HttpClientAgent> open;
        synchronized (this) {
            closed = true;
            open = List.copyOf(clients.values());
        }
        return Future.join(open.stream().map(HttpClientAgent::close).toList()).mapEmpty();
    }
}
