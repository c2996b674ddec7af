package dev.inlay.internal.compose;

import dev.inlay.internal.limits.MemoryAccount;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.function.Supplier;

/** Reuses native compressors and their output arrays, since making one costs more than compressing a usual body. */
final class CompressorPool {
    /** The largest body that is compressed in one call. */
    static final int MAX_BYTES = 256 * 1024;

    /** Neither coding adds more than this to a body that does not compress. */
    private static final int MAX_GROWTH = 4096;

    /** A native compressor, which one thread uses at a time. */
    interface Compressor {
        /** Compresses into the start of {@code out}, and returns the length of the result. */
        int compress(byte[] plain, int start, int length, byte[] out);

        void close();
    }

    private static final class Slot {
        final Compressor compressor;
        final byte[] out = new byte[MAX_BYTES + MAX_GROWTH];

        Slot(Compressor compressor) {
            this.compressor = compressor;
        }
    }

    private final Supplier<Compressor> compressors;
    private final Queue<Slot> idle =
            new ArrayBlockingQueue<>(Runtime.getRuntime().availableProcessors() + 1);

    /** Makes and tries the first compressor at once, so that it throws if the native code does not work. */
    CompressorPool(Supplier<Compressor> compressors) {
        this.compressors = compressors;
        Slot first = new Slot(compressors.get());
        first.compressor.compress(new byte[1], 0, 1, first.out);
        idle.add(first);
    }

    byte[] compress(byte[] plain, int start, int length, MemoryAccount memory) {
        Slot reused = idle.poll();
        Slot slot = reused != null ? reused : new Slot(compressors.get());
        try {
            int size = slot.compressor.compress(plain, start, length, slot.out);
            memory.charge(size);
            return Arrays.copyOf(slot.out, size);
        } finally {
            if (!idle.offer(slot)) {
                slot.compressor.close();
            }
        }
    }
}
