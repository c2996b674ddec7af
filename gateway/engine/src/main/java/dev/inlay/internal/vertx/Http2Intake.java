package dev.inlay.internal.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;

/**
 * Follows the frame boundaries of an HTTP/2 connection for its {@link ConnectionGuard}, to know when a header block is
 * unfinished. Netty reports a block only once it is whole.
 */
final class Http2Intake implements ConnectionGuard.Intake {
    private static final int PREFACE_BYTES = 24;

    private final Runnable headersEnded;
    private boolean started;
    private boolean following;

    /** What is left of the preface or of a frame's payload. */
    private int remaining = PREFACE_BYTES;

    private int frameHeaderBytes;
    private int length;
    private boolean inBlock;
    private boolean endsBlock;
    private long blockBytes;

    Http2Intake(Runnable headersEnded) {
        this.headersEnded = headersEnded;
    }

    /** Looks at the next bytes of the connection, without taking them. */
    void read(ByteBuf bytes) {
        int at = bytes.readerIndex();
        int end = bytes.writerIndex();
        if (!started && at < end) {
            started = true;
            // A client that does not wait for the 101 of its upgrade has sent the start of its frames past this class.
            following = bytes.getByte(at) == 'P';
        }
        while (following && at < end) {
            if (remaining > 0) {
                int skipped = Math.min(remaining, end - at);
                remaining -= skipped;
                at += skipped;
                blockBytes += inBlock ? skipped : 0;
            } else {
                readFrameHeader(bytes.getUnsignedByte(at++));
            }
            if (remaining == 0 && frameHeaderBytes == 0 && inBlock && endsBlock) {
                inBlock = false;
                blockBytes = 0;
                headersEnded.run();
            }
        }
    }

    /** A frame's header has three bytes of length, its type, its flags and four bytes of stream. */
    private void readFrameHeader(int next) {
        int index = frameHeaderBytes++;
        if (index < 3) {
            length = (index == 0 ? 0 : length << Byte.SIZE) | next;
        } else if (index == 3) {
            inBlock |= next == Http2FrameTypes.HEADERS;
        } else if (index == 4) {
            endsBlock = (next & Http2Flags.END_HEADERS) != 0;
        } else if (frameHeaderBytes == Http2CodecUtil.FRAME_HEADER_LENGTH) {
            frameHeaderBytes = 0;
            remaining = length;
        }
    }

    @Override
    public boolean isInHeaders() {
        return inBlock;
    }

    @Override
    public long heldBytes() {
        return blockBytes;
    }
}
