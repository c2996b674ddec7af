package dev.inlay.json;

import static dev.inlay.json.JsonTokens.LONGS;

import java.util.Arrays;

/**
 * The bytes that last led up to a value at one place in a document: the brace or comma, the name, the colon and the
 * white space among them. The rows of a list mostly repeat these, and bytes that were valid at a place are valid there
 * again, so the scanner compares them and need not read them.
 */
final class MemberPrefix {
    /** For places that are not remembered. It matches nothing, and never changes. */
    static final MemberPrefix NONE = new MemberPrefix();

    private static final int HELD_BYTES = 2 * Long.BYTES;
    private static final int MOST_LEFT_OUT = 3;

    static {
        NONE.next = NONE;
        NONE.inner = NONE;
    }

    /** The place of the object's next member, and that of the first member inside this one's value. */
    MemberPrefix next = NONE;

    MemberPrefix inner = NONE;

    int length;

    /** The name's {@link NameCode}. */
    int name;

    private int seenAt;
    private long head = 1;
    private long headMask;
    private long tail;
    private long tailMask;

    /** Whether these bytes stand here again, with no more white space after them. */
    boolean isAt(byte[] bytes, int i, int to) {
        if (i >= to - HELD_BYTES) {
            return false;
        }
        long difference = ((long) LONGS.get(bytes, i) & headMask) ^ head;
        difference |= ((long) LONGS.get(bytes, i + Long.BYTES) & tailMask) ^ tail;
        return difference == 0
                && (length <= HELD_BYTES
                        || (length < to - i && Arrays.equals(bytes, i, i + length, bytes, seenAt, seenAt + length)))
                && bytes[i + length] > ' ';
    }

    /**
     * Where a row leaves out some members, the later lead that stands here; else {@link #NONE}. Only an object's first
     * lead has a brace, and none comes before that, so a brace is never taken for a comma or a comma for a brace.
     */
    MemberPrefix laterAt(byte[] bytes, int i, int to) {
        MemberPrefix later = next;
        for (int n = 0; n < MOST_LEFT_OUT; n++, later = later.next) {
            if (later.isAt(bytes, i, to)) {
                return later;
            }
        }
        return NONE;
    }

    /** Remembers a range that has been validated. */
    void learn(byte[] bytes, int from, int to, int code) {
        if (this != NONE && from <= bytes.length - HELD_BYTES) {
            seenAt = from;
            length = to - from;
            name = code;
            headMask = mask(length);
            tailMask = mask(length - Long.BYTES);
            head = (long) LONGS.get(bytes, from) & headMask;
            tail = (long) LONGS.get(bytes, from + Long.BYTES) & tailMask;
        }
    }

    private static long mask(int bytes) {
        return bytes >= Long.BYTES ? -1L : (1L << (Byte.SIZE * Math.max(0, bytes))) - 1;
    }
}
