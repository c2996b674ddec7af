package dev.inlay.internal.vertx;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import io.vertx.core.http.HttpClientConnection;

/**
 * Adds {@code Connection: close} to each HTTP/1.0 response, since such a service closes without saying so. Vert.x
 * reports the request's version as the response's, so the connection would otherwise go back to the pool.
 */
@ChannelHandler.Sharable
public final class Http10Responses extends ChannelInboundHandlerAdapter {
    private static final Http10Responses HANDLER = new Http10Responses();

    private Http10Responses() {}

    /** Call this before the connection's first request. */
    public static void markOn(HttpClientConnection connection) {
        Sockets.addAfterCodec(connection, "http10", HANDLER);
    }

    @Override
    public void channelRead(ChannelHandlerContext next, Object message) {
        if (message instanceof HttpResponse response
                && response.status().code() >= 200
                && HttpVersion.HTTP_1_0.equals(response.protocolVersion())) {
            response.headers().add(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        }
        next.fireChannelRead(message);
    }
}
