package dev.inlay.internal.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientConnection;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.impl.UnpooledHttpClientConnection;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.ConnectionBase;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Socket and buffer operations for which Vert.x has only an internal API. Tests check them against the version in use.
 */
public final class Sockets {
    /** The largest chunk in which a body is read. */
    public static final int LARGEST_PIECE = 32 * 1024;

    private Sockets() {}

    /** Breaks a response off at once, even if its caller has stopped reading. */
    public static void cut(HttpServerRequest request) {
        if (request.version() == HttpVersion.HTTP_2) {
            request.response().reset(2);
        } else {
            cut(request.connection());
        }
    }

    public static void cut(HttpClientRequest request) {
        cut(
                request.connection() instanceof UnpooledHttpClientConnection wrapper
                        ? wrapper.unwrap()
                        : request.connection());
    }

    public static void cut(NetSocket socket) {
        cut(((ConnectionBase) socket).channel());
    }

    private static void cut(HttpConnection connection) {
        if (connection instanceof ConnectionBase base) {
            cut(base.channel());
        } else {
            connection.close();
        }
    }

    static void cut(Channel channel) {
        ChannelHandlerContext first = channel.pipeline().firstContext();
        if (first == null) {
            channel.close().addListener(closed -> {});
            return;
        }
        first.flush();
        ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
        if (channel.isActive() && unsent != null && !unsent.isEmpty()) {
            // The peer is behind. Without a reset, the kernel would keep megabytes for it long after the close.
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
        }
        // From the head of the pipeline, so that no handler holds the close back until all is flushed.
        first.close().addListener(closed -> {});
    }

    /**
     * Starts or stops reading a socket. Stopping takes effect within the current read, whereas a paused Vert.x stream
     * first queues up to two megabytes.
     */
    public static void setReading(NetSocket socket, boolean reading) {
        ((ConnectionBase) socket).channel().config().setAutoRead(reading);
    }

    /** The same for the HTTP/1 connection of a service's response. */
    public static void setReading(HttpClientResponse response, boolean reading) {
        HttpConnection connection = response.request().connection();
        setReading(connection instanceof UnpooledHttpClientConnection wrapper ? wrapper.unwrap() : connection, reading);
    }

    /** The same for a request's body. In HTTP/2 the connection is shared, and flow control bounds the stream. */
    public static void setReading(HttpServerRequest request, boolean reading) {
        if (request.version() != HttpVersion.HTTP_2) {
            setReading(request.connection(), reading);
        } else if (reading) {
            request.resume();
        } else {
            request.pause();
        }
    }

    private static void setReading(HttpConnection connection, boolean reading) {
        if (connection instanceof ConnectionBase base) {
            base.channel().config().setAutoRead(reading);
        }
    }

    /** Lets a handler see the responses of an HTTP/1 client connection before Vert.x does. */
    static void addAfterCodec(HttpClientConnection connection, String name, ChannelHandler handler) {
        if (connection instanceof UnpooledHttpClientConnection wrapper
                && wrapper.unwrap() instanceof ConnectionBase base
                && base.channel().pipeline().context("codec") != null) {
            base.channel().pipeline().addAfter("codec", name, handler);
        }
    }

    /** The array that holds a buffer's bytes from index 0; null if they lie elsewhere. */
    public static byte @Nullable [] backingArray(Buffer buffer) {
        ByteBuf bytes = ((BufferInternal) buffer).unwrap();
        return bytes.hasArray() && bytes.arrayOffset() + bytes.readerIndex() == 0 ? bytes.array() : null;
    }

    /** Wraps bytes for sending, without a copy. */
    public static Buffer wrap(ByteBuffer bytes) {
        return BufferInternal.buffer(Unpooled.wrappedBuffer(bytes));
    }
}
