package dev.inlay.internal.vertx;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.Http1ServerConfig;
import io.vertx.core.http.HttpServerOptions;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the connections of one listening port. It sees each socket as it is accepted, before TLS and before Vert.x
 * knows of it. A new connection past the limit takes the place of an idle one, and is closed if there is none.
 */
public final class PortGuard extends ChannelInboundHandlerAdapter {
    /** Bounds the search for an idle connection. The next search goes on where this one ended. */
    private static final int EVICTION_CANDIDATES = 128;

    private final Supplier<PortLimits> limits;
    private final Http1ServerConfig http1;
    private final Set<ConnectionGuard> open = new LinkedHashSet<>();
    private final AtomicLong headerBytes = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();
    private volatile @Nullable Channel listener;

    /** The limits are read again at each use, so that a reload applies. */
    public PortGuard(HttpServerOptions options, Supplier<PortLimits> limits) {
        this.limits = limits;
        this.http1 = new Http1ServerConfig(options.getHttp1Config());
    }

    public synchronized int connections() {
        return open.size();
    }

    /** How many connections have been closed at once, because the port was full. */
    public long refused() {
        return refused.get();
    }

    /** Closes the listening socket, and leaves the connections open. */
    public Future<Void> stopAccepting() {
        Channel socket = listener;
        if (socket == null) {
            return Future.succeededFuture();
        }
        Promise<Void> closed = Promise.promise();
        socket.close().addListener(done -> closed.complete());
        return closed.future();
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        listener = context.channel();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object accepted) {
        Channel channel = (Channel) accepted;
        ConnectionGuard connection = new ConnectionGuard(this, channel);
        if (admit(connection)) {
            connection.install();
            context.fireChannelRead(channel);
        } else {
            refused.incrementAndGet();
            channel.unsafe().closeForcibly();
        }
    }

    private synchronized boolean admit(ConnectionGuard connection) {
        PortLimits now = limits.get();
        if (open.size() >= now.maxConnections() && !evictOne(now.evictAfter().toNanos())) {
            return false;
        }
        return open.add(connection);
    }

    private boolean evictOne(long idleNanos) {
        for (int tries = Math.min(open.size(), EVICTION_CANDIDATES); tries > 0; tries--) {
            Iterator<ConnectionGuard> oldest = open.iterator();
            ConnectionGuard candidate = oldest.next();
            oldest.remove();
            if (candidate.closeIfIdleFor(idleNanos)) {
                return true;
            }
            open.add(candidate);
        }
        return false;
    }

    synchronized void closed(ConnectionGuard connection) {
        open.remove(connection);
    }

    /** Adds to the memory that is held for headers, and says whether the total is within its limit. */
    boolean holdHeaderBytes(long bytes) {
        return headerBytes.addAndGet(bytes) <= limits.get().headerBytes();
    }

    PortLimits limits() {
        return limits.get();
    }

    Http1ServerConfig http1() {
        return http1;
    }
}
