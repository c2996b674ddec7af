package dev.inlay.internal.compose;

import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;

/** Writes zstd with zstd-jni, which is optional. */
final class Zstandard implements CompressorPool.Compressor {
    /** This level's window is at most 512 KB. Browsers refuse one above 8 MB (RFC 9659). */
    private static final int LEVEL = 1;

    private final ZstdCompressCtx context = new ZstdCompressCtx().setLevel(LEVEL);

    static Encoder encoder() {
        return new Encoder(
                "zstd", out -> new ZstdOutputStreamNoFinalizer(out, LEVEL), new CompressorPool(Zstandard::new));
    }

    @Override
    public int compress(byte[] plain, int start, int length, byte[] out) {
        return context.compressByteArray(out, 0, out.length, plain, start, length);
    }

    @Override
    public void close() {
        context.close();
    }
}
