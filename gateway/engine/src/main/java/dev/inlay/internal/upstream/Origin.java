package dev.inlay.internal.upstream;

import dev.inlay.internal.http.Certificates;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.internal.vertx.ResponseNormalizer;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Tls;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClientConnection;
import io.vertx.core.http.HttpConnectOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The pooled connections to one replica. Each event loop keeps its own, so a call never changes threads. */
final class Origin {
    private static final long MAX_IDLE = Duration.ofSeconds(30).toNanos();
    /** Replacing connections lets a load balancer behind one address spread calls over its present backends. */
    private static final long MAX_AGE = Duration.ofMinutes(1).toNanos();

    private final ConnectionPool pool;
    private final Clock clock;
    private final HttpConnectOptions options;
    private final Map<Executor, Deque<Connection>> idle = new ConcurrentHashMap<>();
    private volatile boolean retired;

    /** Connections go to the address, if there is one. The certificate is always checked against the URL's host. */
    Origin(ConnectionPool pool, Clock clock, BaseUrl url, @Nullable InetAddress address, @Nullable Tls tls) {
        this.pool = pool;
        this.clock = clock;
        this.options = new HttpConnectOptions()
                .setHost(url.host().replaceAll("[\\[\\]]", ""))
                .setPort(url.port())
                .setSsl(url.secure());
        if (address != null) {
            options.setServer(SocketAddress.inetSocketAddress(new InetSocketAddress(address, url.port())));
        }
        if (url.secure()) {
            options.setSslOptions(Certificates.forClient(tls));
        }
    }

    /** Takes the connection that was used last, if that was at most so long ago. */
    @Nullable
    Connection take(Context context, long maxIdle) {
        Deque<Connection> stack = stack(context);
        long now = clock.nanos();
        while (true) {
            Connection last;
            synchronized (stack) {
                last = stack.peekLast();
                if (last == null || (!last.isExpired(now) && now - last.idleSince > maxIdle)) {
                    return null;
                }
                stack.removeLast();
            }
            if (!last.isExpired(now)) {
                return last;
            }
            last.close();
        }
    }

    /** Opens a connection. The attempt ends by itself some time after {@code timeout}. */
    Future<Connection> connect(Context context, Duration timeout) {
        return pool.connect(options, timeout).map(http -> new Connection(http, stack(context)));
    }

    /** Closes the idle connections now, and the others when their calls end. */
    void retire() {
        retired = true;
        closeExpired();
    }

    /** Closes the idle connections that may not be used again, and returns whether any others are left. */
    boolean closeExpired() {
        long now = clock.nanos();
        List<Connection> expired = new ArrayList<>();
        boolean anyLeft = false;
        for (Deque<Connection> stack : idle.values()) {
            synchronized (stack) {
                for (int left = stack.size(); left > 0; left--) {
                    Connection each = stack.removeFirst();
                    if (each.isExpired(now)) {
                        expired.add(each);
                    } else {
                        stack.addLast(each);
                        anyLeft = true;
                    }
                }
            }
        }
        expired.forEach(Connection::close);
        return anyLeft;
    }

    private Deque<Connection> stack(Context context) {
        Deque<Connection> stack = idle.get(EventLoops.loopOf(context));
        return stack != null ? stack : idle.computeIfAbsent(EventLoops.loopOf(context), loop -> new ArrayDeque<>());
    }

    /** One connection, which serves one call at a time. */
    final class Connection {
        final HttpClientConnection http;

        private final Deque<Connection> stack;
        private final long openedAt = clock.nanos();
        private volatile boolean closed;
        private long idleSince;

        private Connection(HttpClientConnection http, Deque<Connection> stack) {
            this.http = http;
            this.stack = stack;
            ResponseNormalizer.addTo(http);
            http.closeHandler(ignored -> closed = true);
            // A call in progress hears of the fault itself.
            http.exceptionHandler(fault -> close());
        }

        /** Puts the connection back in the pool, or closes it if it has expired. */
        void release() {
            idleSince = clock.nanos();
            boolean kept;
            synchronized (stack) {
                kept = !isExpired(idleSince) && stack.add(this);
            }
            if (kept) {
                pool.watch(Origin.this);
            } else {
                close();
            }
        }

        void close() {
            closed = true;
            http.close();
        }

        private boolean isExpired(long now) {
            return closed || retired || now - idleSince > MAX_IDLE || now - openedAt > MAX_AGE;
        }
    }
}
