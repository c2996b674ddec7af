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

/** Compresses composed responses, with gzip at its fastest level. */
final class Compression {
    /** A body with fewer bytes is sent as it is. */
    static final int MIN_BYTES = 1024;

    private Compression() {}

    static ByteBuffer gzip(ByteBuffer plain, MemoryAccount memory) {
        ChargedBytes packed = new ChargedBytes(plain.remaining() / 4, memory);
        try (OutputStream out = new FastGzip(packed)) {
            out.write(plain.array(), plain.arrayOffset(), plain.remaining());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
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
