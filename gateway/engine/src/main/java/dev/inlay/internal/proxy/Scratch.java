package dev.inlay.internal.proxy;

import dev.inlay.internal.http.Exhausted;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;

/**
 * Arrays to write answers in, which then need no clearing and no collecting. Each event loop keeps one for each power
 * of two, softly, since nothing counts them while they are free. Only the bytes that were written are ever sent.
 */
final class Scratch {
    /** An answer that is expected to be larger starts with this much too, as it may turn out smaller. */
    private static final int LARGEST = 8 << 20;

    private static final ThreadLocal<Map<Integer, SoftReference<byte[]>>> FREE = ThreadLocal.withInitial(HashMap::new);

    private Scratch() {}

    /** An array for about this many bytes, which is the taker's alone; {@code room} is told of its size. */
    static byte[] take(long expected, LongConsumer room) {
        int wanted = (int) Math.min(expected, LARGEST);
        SoftReference<byte[]> kept = FREE.get().remove(sizeClass(wanted));
        byte[] free = kept == null ? null : kept.get();
        room.accept(wanted);
        return free != null && free.length >= wanted && grants(room, free.length - wanted) ? free : new byte[wanted];
    }

    /** An answer that fits must not be refused because the free array is longer than it needs. */
    private static boolean grants(LongConsumer room, int more) {
        try {
            room.accept(more);
            return true;
        } catch (Exhausted full) {
            return false;
        }
    }

    static void giveBack(byte[] array) {
        FREE.get().put(sizeClass(array.length), new SoftReference<>(array));
    }

    private static int sizeClass(int length) {
        return Integer.numberOfLeadingZeros(length);
    }
}
