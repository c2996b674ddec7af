package dev.inlay.internal.compose;

import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;

/** Writes gzip with libdeflate, which is optional. It cannot stream, so large bodies are left to the JDK. */
final class Libdeflate implements CompressorPool.Compressor {
    private final LibdeflateCompressor compressor = new LibdeflateCompressor(1);

    static Encoder encoder() {
        return new Encoder("gzip", Encoder.JDK_GZIP.streams(), new CompressorPool(Libdeflate::new));
    }

    @Override
    public int compress(byte[] plain, int start, int length, byte[] out) {
        int size = compressor.gzipCompress(plain, start, length, out, 0, out.length);
        if (size <= 0) {
            throw new IllegalStateException("the compressed body does not fit in its array");
        }
        return size;
    }

    @Override
    public void close() {
        compressor.close();
    }
}
