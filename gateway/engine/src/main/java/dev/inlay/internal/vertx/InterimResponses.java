package dev.inlay.internal.vertx;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.http.HttpClientConnection;

/**
 * Makes a client connection read past every 1xx response. Vert.x does that for 100 and 103 only, and takes any other for
 * the final response, so this handler presents the others to it as 103.
 */
@ChannelHandler.Sharable
public final class InterimResponses extends ChannelInboundHandlerAdapter {
    private static final InterimResponses HANDLER = new InterimResponses();

    private InterimResponses() {}

    /** Call this before the connection's first request. */
    public static void skipOn(HttpClientConnection connection) {
        Sockets.addAfterCodec(connection, "interim", HANDLER);
    }

    @Override
    public void channelRead(ChannelHandlerContext next, Object message) {
        if (message instanceof HttpResponse response
                && response.status().code() > 101
                && response.status().code() < 200) {
            response.setStatus(HttpResponseStatus.EARLY_HINTS);
        }
        next.fireChannelRead(message);
    }
}
