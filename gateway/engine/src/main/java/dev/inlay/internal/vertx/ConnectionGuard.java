package dev.inlay.internal.vertx;

import dev.inlay.spi.Problem;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http2.Http2ConnectionAdapter;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Stream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@code header-timeout}, {@code idle-timeout} and the bound on memory for headers to one caller's connection.
 * It stands in the pipeline after TLS and before the HTTP codec, and runs on the connection's event loop.
 */
final class ConnectionGuard extends ChannelInboundHandlerAdapter {
    /** What a protocol's decoder knows about the requests that have not begun yet. */
    interface Intake {
        /** Whether some, but not all, of a request's headers have arrived. */
        boolean isInHeaders();

        /** The memory that is held for them. */
        long heldBytes();
    }

    /** A connection may hold this much whatever the others do, so that usual headers always pass. */
    private static final int FREE_BYTES = 4096;

    /** An idle connection is looked at this often at least, so that a reloaded timeout applies. */
    private static final long MAX_SLEEP_NANOS = TimeUnit.MINUTES.toNanos(1);

    private static final long BUSY = Long.MIN_VALUE;
    private static final long CLOSING = Long.MIN_VALUE + 1;

    private final PortGuard port;
    private final Channel channel;

    /** When the last request ended, or {@link #BUSY}, or {@link #CLOSING}. The accepting thread changes it too. */
    private final AtomicLong idleSince = new AtomicLong(System.nanoTime());

    private @Nullable Intake intake;
    private @Nullable ScheduledFuture<?> headerTimer;
    private @Nullable ScheduledFuture<?> idleTimer;
    private boolean started;
    private int requests;
    private long held;

    ConnectionGuard(PortGuard port, Channel channel) {
        this.port = port;
        this.channel = channel;
    }

    /** Joins the pipeline as soon as Vert.x has set that up. */
    void install() {
        channel.closeFuture().addListener(done -> closed());
        channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelActive(ChannelHandlerContext context) {
                ChannelPipeline pipeline = context.pipeline();
                if (pipeline.get("handler") == null) {
                    pipeline.addLast(ConnectionGuard.this);
                } else {
                    pipeline.addBefore(
                            pipeline.get("chunkedWriter") == null ? "handler" : "chunkedWriter",
                            null,
                            ConnectionGuard.this);
                }
                checkIdleAfter(port.limits().idleTimeout().toNanos());
                context.fireChannelActive();
                pipeline.remove(this);
            }
        });
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (idleSince.get() == CLOSING) {
            bytes.release();
            return;
        }
        if (!started) {
            started = true;
            if (channel.pipeline().get(Http1Intake.DECODER) == null) {
                upgraded();
            } else {
                intake = new Http1Intake(this, channel.pipeline(), port.http1());
            }
        }
        if (intake instanceof Http2Intake frames) {
            frames.read(bytes);
        }
        context.fireChannelRead(bytes);
        if (intake instanceof Http1Intake http1) {
            http1.shrink();
        }
        if (intake != null && intake.isInHeaders() && headerTimer == null && channel.isOpen()) {
            awaitHeaders();
        }
        account();
    }

    /** The connection is no longer HTTP/1. It is HTTP/2, or a tunnel whose request stays under way. */
    void upgraded() {
        Http2ConnectionHandler http2 = channel.pipeline().get(Http2ConnectionHandler.class);
        intake = http2 == null ? null : new Http2Intake(this::headersEnded);
        if (http2 == null) {
            return;
        }
        requests = http2.connection().numActiveStreams() + 1;
        requestEnded();
        http2.connection().addListener(new Http2ConnectionAdapter() {
            @Override
            public void onStreamActive(Http2Stream stream) {
                requestBegan();
            }

            @Override
            public void onStreamClosed(Http2Stream stream) {
                if (requests > http2.connection().numActiveStreams()) {
                    requestEnded();
                }
            }
        });
    }

    void headersEnded() {
        if (headerTimer != null) {
            headerTimer.cancel(false);
            headerTimer = null;
        }
    }

    /** Says whether the request may be served, which it may not once the connection is being closed. */
    boolean requestBegan() {
        requests++;
        return idleSince.updateAndGet(since -> since == CLOSING ? CLOSING : BUSY) == BUSY;
    }

    void requestEnded() {
        if (requests > 0 && --requests == 0) {
            idleSince.compareAndSet(BUSY, System.nanoTime());
        }
        if (held > 0) {
            account();
        }
    }

    /** How many requests have arrived and have no whole response yet. */
    int requests() {
        return requests;
    }

    private void account() {
        long bytes = intake == null || !channel.isOpen() ? 0 : Math.max(0, intake.heldBytes() - FREE_BYTES);
        long more = bytes - held;
        held = bytes;
        if (more != 0 && !port.holdHeaderBytes(more) && more > 0) {
            cut(new Problem(503, "The gateway holds too many unfinished requests in memory (max-buffered); try again"));
        }
    }

    private void awaitHeaders() {
        long millis = port.limits().headerTimeout().toMillis();
        headerTimer = channel.eventLoop().schedule(() -> headersTimedOut(millis), millis, TimeUnit.MILLISECONDS);
    }

    private void headersTimedOut(long millis) {
        if (intake instanceof Http1Intake && requests > 0) {
            // These headers are pipelined behind a request that is under way, and the socket may not be read meanwhile.
            awaitHeaders();
        } else {
            cut(new Problem(408, "The request's headers took longer than header-timeout, " + millis + " ms"));
        }
    }

    /** Closes the connection at once, and first says why if no other response can be mixed up with that. */
    private void cut(Problem problem) {
        ChannelHandlerContext own = channel.pipeline().context(this);
        if (idleSince.getAndSet(CLOSING) == CLOSING || own == null) {
            return;
        }
        if (intake instanceof Http1Intake && intake.isInHeaders() && requests == 0) {
            byte[] body = problem.body();
            String headers = "HTTP/1.1 " + HttpResponseStatus.valueOf(problem.status())
                    + "\r\ncontent-type: application/problem+json\r\ncontent-length: " + body.length
                    + (problem.status() == 503 ? "\r\nretry-after: 1" : "") + "\r\nconnection: close\r\n\r\n";
            own.writeAndFlush(
                            Unpooled.wrappedBuffer(headers.getBytes(StandardCharsets.US_ASCII), body), own.newPromise())
                    .addListener(sent -> {});
        }
        Sockets.cut(channel);
    }

    private void checkIdleAfter(long nanos) {
        idleTimer =
                channel.eventLoop().schedule(this::checkIdle, Math.min(nanos, MAX_SLEEP_NANOS), TimeUnit.NANOSECONDS);
    }

    private void checkIdle() {
        long timeout = port.limits().idleTimeout().toNanos();
        long since = idleSince.get();
        if (since == CLOSING) {
            Sockets.cut(channel);
            return;
        }
        // Headers that have begun to arrive have a timeout of their own.
        long left = since == BUSY || headerTimer != null || closeIfIdleFor(timeout)
                ? 0
                : since + timeout - System.nanoTime();
        if (channel.isOpen()) {
            checkIdleAfter(left > 0 ? left : timeout);
        }
    }

    /** Closes the connection if it has had no request under way for this long, and says whether it did. Any thread may call it. */
    boolean closeIfIdleFor(long nanos) {
        long since = idleSince.get();
        ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
        boolean closing = since != BUSY
                && since != CLOSING
                && System.nanoTime() - since >= nanos
                && channel.isRegistered()
                && (unsent == null || unsent.totalPendingWriteBytes() == 0)
                && idleSince.compareAndSet(since, CLOSING);
        if (closing) {
            // An orderly close sends GOAWAY or TLS's close_notify. The cut is for a peer that does not read them.
            channel.eventLoop().execute(() -> {
                channel.close().addListener(done -> {});
                Sockets.cut(channel);
            });
        }
        return closing;
    }

    private void closed() {
        port.closed(this);
        headersEnded();
        if (idleTimer != null) {
            idleTimer.cancel(false);
        }
        account();
    }
}
