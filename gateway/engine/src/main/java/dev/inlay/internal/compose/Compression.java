package dev.inlay.internal.compose;

import dev.inlay.internal.limits.MemoryAccount;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** Compresses composed responses, with gzip at its fastest level. */
final class Compression {
    /** A body with fewer bytes is sent as it is. */
    static final int MIN_BYTES = 1024;

    private Compression() {}

    static ByteBuffer gzip(ByteBuffer plain, MemoryAccount memory) {
        memory.charge(plain.remaining() / 2);
        ByteArrayOutputStream packed = new ByteArrayOutputStream(plain.remaining() / 4);
        try (OutputStream out = new FastGzip(packed)) {
            out.write(plain.array(), plain.arrayOffset(), plain.remaining());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return ByteBuffer.wrap(packed.toByteArray());
    }

    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 8192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
