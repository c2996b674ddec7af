package dev.inlay.json;

import java.util.concurrent.ThreadLocalRandom;

/** Hashes and compares the bytes of keys and names, eight at a time. Most are too short to repay a call to the JDK. */
final class JsonBytes {
    /** Keys come from services' data, so their hashes must not be predictable. */
    private static final long SEED = ThreadLocalRandom.current().nextLong();

    private static final long MIX = 0x9E3779B97F4A7C15L;

    private JsonBytes() {}

    static int hash(byte[] bytes, int from, int to) {
        long hash = SEED + (to - from);
        for (int i = from; to - i > Long.BYTES; i += Long.BYTES) {
            hash = mix(hash ^ word(bytes, i));
        }
        return Long.hashCode(mix(hash ^ tail(bytes, from, to)));
    }

    static boolean equal(byte[] one, int from, byte[] other, int otherFrom, int length) {
        for (int done = 0; length - done > Long.BYTES; done += Long.BYTES) {
            if (word(one, from + done) != word(other, otherFrom + done)) {
                return false;
            }
        }
        return tail(one, from, from + length) == tail(other, otherFrom, otherFrom + length);
    }

    /** The last eight bytes, or all if there are fewer. */
    private static long tail(byte[] bytes, int from, int to) {
        if (to - from >= Long.BYTES) {
            return word(bytes, to - Long.BYTES);
        }
        long all = 0;
        for (int i = from; i < to; i++) {
            all = all << Byte.SIZE | (bytes[i] & 0xFF);
        }
        return all;
    }

    private static long word(byte[] bytes, int at) {
        return (long) JsonTokens.LONGS.get(bytes, at);
    }

    private static long mix(long value) {
        return (value * MIX) ^ Math.multiplyHigh(value, MIX);
    }
}
