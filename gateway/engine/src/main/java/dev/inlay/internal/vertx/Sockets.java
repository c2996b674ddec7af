package dev.inlay.internal.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.impl.UnpooledHttpClientConnection;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.net.impl.ConnectionBase;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Socket and buffer operations for which Vert.x has only an internal API. Tests check them against the version in use.
 */
public final class Sockets {
    /** Vert.x queues sixteen chunks of a stream before it stops reading, so this bounds what a stalled one holds. */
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

    private static void cut(HttpConnection connection) {
        ChannelHandlerContext first = connection instanceof ConnectionBase base
                ? base.channel().pipeline().firstContext()
                : null;
        if (first == null) {
            connection.close();
        } else {
            // From the head of the pipeline, so that no handler holds the close back until all is flushed.
            first.flush().close().addListener(closed -> {});
        }
    }

    /** The listening socket that accepted a connection. */
    public static @Nullable Channel listenerOf(HttpConnection connection) {
        return connection instanceof ConnectionBase base ? base.channel().parent() : null;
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
