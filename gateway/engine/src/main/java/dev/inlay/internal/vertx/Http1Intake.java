package dev.inlay.internal.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.util.AsciiString;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.http.Http1ServerConfig;
import io.vertx.core.http.impl.http1.VertxHttpRequestDecoder;
import java.util.List;

/**
 * Follows the requests and responses of an HTTP/1 connection for its {@link ConnectionGuard}. It replaces Vert.x's
 * decoder with a subclass, since only the decoder knows where a request begins and how many fields it has so far.
 */
final class Http1Intake implements ConnectionGuard.Intake {
    static final String DECODER = "httpDecoder";

    /** Netty keeps a buffer as long as the longest line. After headers of this size, the decoder is replaced. */
    private static final int LARGE_HEADERS = 4096;

    private static final int REQUEST_BYTES = 512;

    private final ConnectionGuard guard;
    private final ChannelPipeline pipeline;
    private final Http1ServerConfig config;
    private Decoder decoder;
    private boolean inBody;

    /** The bytes and fields that the decoder has taken and not yet passed on. */
    private long consumed;

    private int unread;
    private int fields;
    private long largestHeaders;
    private long largestQueued;

    Http1Intake(ConnectionGuard guard, ChannelPipeline pipeline, Http1ServerConfig config) {
        this.guard = guard;
        this.pipeline = pipeline;
        this.config = config;
        this.decoder = new Decoder(config);
        pipeline.replace(DECODER, DECODER, decoder);
        pipeline.addAfter("httpEncoder", null, new ResponseCounter());
    }

    @Override
    public boolean isInHeaders() {
        return !inBody && (fields > 0 || unread > 0 || decoder.hasRequestLine);
    }

    @Override
    public long heldBytes() {
        // A request that is under way pays for its own headers.
        long kept = guard.requests() == 0 ? largestHeaders : (guard.requests() - 1) * largestQueued;
        return kept + consumed + unread + (long) PortLimits.FIELD_BYTES * fields;
    }

    /** Lets go of the buffers of a decoder that has read large headers, if it is between two requests. */
    void shrink() {
        if (largestHeaders > LARGE_HEADERS
                && !inBody
                && !isInHeaders()
                && !decoder.failed
                && pipeline.get(DECODER) == decoder) {
            largestHeaders = 0;
            decoder = new Decoder(config);
            pipeline.replace(DECODER, DECODER, decoder);
        }
    }

    private static boolean hasBody(HttpRequest request) {
        return request.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)
                || !request.headers().get(HttpHeaderNames.CONTENT_LENGTH, "0").equals("0");
    }

    private final class Decoder extends VertxHttpRequestDecoder {
        boolean hasRequestLine;
        boolean failed;

        Decoder(Http1ServerConfig config) {
            super(config);
        }

        @Override
        protected HttpMessage createMessage(String[] requestLine) {
            hasRequestLine = true;
            return super.createMessage(requestLine);
        }

        @Override
        protected AsciiString splitHeaderName(byte[] line, int start, int length) {
            if (++fields > PortLimits.MAX_HEADER_FIELDS) {
                throw new TooLongHttpHeaderException("too many header fields");
            }
            return super.splitHeaderName(line, start, length);
        }

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws Exception {
            int before = in.readableBytes();
            int first = out.size();
            super.decode(context, in, out);
            unread = in.readableBytes();
            consumed += before - unread;
            for (int i = first; i < out.size(); i++) {
                if (!decoded(out.get(i))) {
                    out.forEach(ReferenceCountUtil::release);
                    out.clear();
                    in.skipBytes(in.readableBytes());
                }
            }
            if (failed || (!inBody && !hasRequestLine)) {
                // Blank lines between requests, and all that follows a fault, are skipped and not kept.
                consumed = 0;
            }
        }

        /** Says whether the message may go on. */
        private boolean decoded(Object message) {
            long overhead = consumed
                    - (message instanceof HttpContent content
                            ? content.content().readableBytes()
                            : 0);
            long size = REQUEST_BYTES + overhead + (long) PortLimits.FIELD_BYTES * fields;
            largestHeaders = Math.max(largestHeaders, overhead);
            consumed = 0;
            fields = 0;
            hasRequestLine = false;
            inBody = !(message instanceof LastHttpContent);
            if (!(message instanceof HttpRequest request)) {
                return true;
            }
            if (request.decoderResult().isFailure()) {
                failed = true;
                // Vert.x would upgrade to HTTP/2, and serve the part of the request that was read.
                request.headers().remove(HttpHeaderNames.UPGRADE);
            }
            if (hasBody(request) && request.headers().contains(HttpHeaderNames.UPGRADE, "h2c", true)) {
                // Vert.x would switch protocols before it has read the body, and then never respond.
                request.headers().remove(HttpHeaderNames.UPGRADE);
            }
            largestQueued = guard.requests() == 0 ? 0 : Math.max(largestQueued, size);
            guard.headersEnded();
            return guard.requestBegan();
        }

        @Override
        protected void handlerRemoved0(ChannelHandlerContext context) throws Exception {
            super.handlerRemoved0(context);
            if (decoder == this && context.channel().isOpen()) {
                guard.upgraded();
            }
        }
    }

    /** Tells the guard when a final response has been written whole. */
    private final class ResponseCounter extends ChannelOutboundHandlerAdapter {
        private boolean interim;

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // The promise carries the result.
        public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
            if (message instanceof HttpResponse response) {
                interim = response.status().code() < 200;
            }
            boolean ends = !interim && message instanceof LastHttpContent;
            context.write(message, promise);
            if (ends) {
                guard.requestEnded();
            }
        }
    }
}
