package dev.inlay.internal.request;

import dev.inlay.internal.limits.MemoryAccount;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.Map;

/**
 * Reuses the arrays that composed responses are written in, which saves clearing and collecting them. Each event loop
 * keeps one array for each power of two. The references are soft, because a free array is charged to nobody. Only the
 * bytes that were written are ever sent.
 */
public final class BufferPool {
    /** A response that is expected to be larger starts with this much too, as it may turn out smaller. */
    private static final int LARGEST = 8 << 20;

    private static final int SMALL = 32 * 1024;

    private static final ThreadLocal<Map<Integer, SoftReference<byte[]>>> FREE = ThreadLocal.withInitial(HashMap::new);

    private BufferPool() {}

    /** An array of about this many bytes, for the taker's sole use. Its whole size is charged to the account. */
    public static byte[] take(long expected, MemoryAccount memory) {
        int wanted = (int) Math.min(expected, LARGEST);
        SoftReference<byte[]> kept = FREE.get().remove(sizeClass(wanted));
        byte[] free = kept == null ? null : kept.get();
        // The taker pays for all of the array, so it gets none that is much too long.
        if (free != null && free.length >= wanted && free.length - wanted <= Math.max(SMALL, wanted / 8)) {
            memory.charge(free.length);
            return free;
        }
        memory.charge(wanted);
        return new byte[wanted];
    }

    public static void giveBack(byte[] array) {
        FREE.get().put(sizeClass(array.length), new SoftReference<>(array));
    }

    private static int sizeClass(int length) {
        return Integer.numberOfLeadingZeros(length);
    }
}
