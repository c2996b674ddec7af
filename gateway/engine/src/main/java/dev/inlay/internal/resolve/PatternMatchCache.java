package dev.inlay.internal.resolve;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.locks.StampedLock;

/**
 * A small cache from short keys to numbers, which remembers the last key for each hash. All event loops share it, and
 * none waits for another. Each key lies beside its number in one array, so a read touches memory once and makes no
 * garbage.
 */
final class PatternMatchCache {
    static final int UNKNOWN = -1;

    /** A slot holds its number plus one, the key's length, and the key. */
    private static final int SLOT = 64;

    private static final int LENGTH = Integer.BYTES;
    private static final int KEY = LENGTH + 1;

    private final ByteBuffer table;
    private final int slots;
    private final StampedLock lock = new StampedLock();

    /** The count of slots is a power of two. */
    PatternMatchCache(int slots) {
        this.slots = slots;
        this.table = ByteBuffer.allocate(slots * SLOT);
    }

    int get(int hash, byte[] key) {
        int at = slot(hash);
        long stamp = lock.tryOptimisticRead();
        boolean same = fits(key)
                && table.get(at + LENGTH) == key.length
                && Arrays.equals(table.array(), at + KEY, at + KEY + key.length, key, 0, key.length);
        int number = table.getInt(at) - 1;
        return same && lock.validate(stamp) ? number : UNKNOWN;
    }

    void put(int hash, byte[] key, int number) {
        long stamp = fits(key) ? lock.tryWriteLock() : 0;
        if (stamp != 0) {
            int at = slot(hash);
            table.putInt(at, number + 1).put(at + LENGTH, (byte) key.length).put(at + KEY, key);
            lock.unlockWrite(stamp);
        }
    }

    private int slot(int hash) {
        return (hash & (slots - 1)) * SLOT;
    }

    private static boolean fits(byte[] key) {
        return key.length <= SLOT - KEY;
    }
}
