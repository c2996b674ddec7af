package dev.inlay.internal.vertx;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.vertx.core.http.HttpClientConnection;

/** Changes the responses of a client connection that Vert.x would misread, before it sees them. */
@ChannelHandler.Sharable
public final class ResponseNormalizer extends ChannelInboundHandlerAdapter {
    private static final ResponseNormalizer HANDLER = new ResponseNormalizer();

    private ResponseNormalizer() {}

    /** Call this before the connection's first request. */
    public static void addTo(HttpClientConnection connection) {
        Sockets.addAfterCodec(connection, "normalizer", HANDLER);
    }

    @Override
    public void channelRead(ChannelHandlerContext next, Object message) {
        if (message instanceof HttpResponse response) {
            normalize(response);
        }
        next.fireChannelRead(message);
    }

    private static void normalize(HttpResponse response) {
        int status = response.status().code();
        if (status > 101 && status < 200) {
            // Vert.x reads past 100 and 103 only, and takes any other interim response for the final one.
            response.setStatus(HttpResponseStatus.EARLY_HINTS);
        } else if (status >= 200 && HttpVersion.HTTP_1_0.equals(response.protocolVersion())) {
            // Such a service closes without saying so. Vert.x reports the request's version as the response's, so the
            // connection would otherwise go back to the pool.
            response.headers().add(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        }
    }
}
