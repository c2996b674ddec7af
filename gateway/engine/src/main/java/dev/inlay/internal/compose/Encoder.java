package dev.inlay.internal.compose;

import dev.inlay.internal.limits.MemoryAccount;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Compresses bodies in one content coding, and charges the request for the result.
 *
 * @param pool compresses a small body in one native call; without it, every body is streamed
 */
record Encoder(String coding, Streams streams, @Nullable CompressorPool pool) {
    static final Encoder JDK_GZIP = new Encoder("gzip", FastGzip::new, null);

    /** Native code holds up garbage collection while it reads an array, so it gets a large body in pieces. */
    private static final int PIECE_BYTES = 128 * 1024;

    /** Opens a stream that compresses into another. */
    interface Streams {
        OutputStream open(OutputStream out) throws IOException;
    }

    ByteBuffer encode(ByteBuffer plain, MemoryAccount memory) {
        int length = plain.remaining();
        int start = plain.arrayOffset() + plain.position();
        if (pool != null && length <= CompressorPool.MAX_BYTES) {
            return ByteBuffer.wrap(pool.compress(plain.array(), start, length, memory));
        }
        ChargedBytes packed = new ChargedBytes(length / 4, memory);
        try (OutputStream out = streams.open(packed)) {
            for (int done = 0; done < length; done += PIECE_BYTES) {
                out.write(plain.array(), start + done, Math.min(PIECE_BYTES, length - done));
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return packed.view();
    }

    /** Collects compressed bytes, and charges for its array before that grows. */
    private static final class ChargedBytes extends ByteArrayOutputStream {
        private final MemoryAccount memory;

        ChargedBytes(int expected, MemoryAccount memory) {
            super(0);
            this.memory = memory;
            resize(expected);
        }

        @Override
        public synchronized void write(byte[] bytes, int from, int length) {
            if (length > buf.length - count) {
                resize(Math.max(count + length, count + count / 2));
            }
            super.write(bytes, from, length);
        }

        private void resize(int capacity) {
            memory.resize(buf.length, capacity);
            buf = Arrays.copyOf(buf, capacity);
        }

        ByteBuffer view() {
            return ByteBuffer.wrap(buf, 0, count);
        }
    }

    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 8192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
