package dev.inlay.json;

import static dev.inlay.json.JsonTokens.LONGS;

import java.util.Arrays;

/**
 * A cache of the bytes that precede an object member's value: the brace or comma, the name, the colon and any white
 * space. The rows of a list mostly repeat them, and bytes that were valid at one position in the structure are valid
 * there again, so the scanner compares them instead of parsing them.
 */
final class MemberPrefix {
    /** For places that are not remembered. It matches nothing, and never changes. */
    static final MemberPrefix NONE = new MemberPrefix();

    private static final int INLINE_BYTES = 2 * Long.BYTES;
    private static final int MAX_SKIPPED_MEMBERS = 3;

    static {
        NONE.next = NONE;
        NONE.inner = NONE;
    }

    /** The prefix of the object's next member. {@link #inner} is that of the first member inside this one's value. */
    MemberPrefix next = NONE;

    MemberPrefix inner = NONE;

    int length;

    /** The name's {@link NameCode}. */
    int name;

    private int seenAt;
    private long firstWord = 1;
    private long firstMask;
    private long secondWord;
    private long secondMask;

    /** Whether these bytes stand here again, with no more white space after them. */
    boolean isAt(byte[] bytes, int i, int to) {
        if (i >= to - INLINE_BYTES) {
            return false;
        }
        long difference = ((long) LONGS.get(bytes, i) & firstMask) ^ firstWord;
        difference |= ((long) LONGS.get(bytes, i + Long.BYTES) & secondMask) ^ secondWord;
        return difference == 0
                && (length <= INLINE_BYTES
                        || (length < to - i && Arrays.equals(bytes, i, i + length, bytes, seenAt, seenAt + length)))
                && bytes[i + length] > ' ';
    }

    /**
     * Finds a later prefix that matches here, for a row that omits some members; otherwise returns {@link #NONE}. Only
     * an object's first prefix has a brace, and it is never a later one, so a brace and a comma cannot be confused.
     */
    MemberPrefix laterAt(byte[] bytes, int i, int to) {
        MemberPrefix later = next;
        for (int n = 0; n < MAX_SKIPPED_MEMBERS; n++, later = later.next) {
            if (later.isAt(bytes, i, to)) {
                return later;
            }
        }
        return NONE;
    }

    /** Remembers a range that has been validated. */
    void learn(byte[] bytes, int from, int to, int code) {
        if (this != NONE && from <= bytes.length - INLINE_BYTES) {
            seenAt = from;
            length = to - from;
            name = code;
            firstMask = mask(length);
            secondMask = mask(length - Long.BYTES);
            firstWord = (long) LONGS.get(bytes, from) & firstMask;
            secondWord = (long) LONGS.get(bytes, from + Long.BYTES) & secondMask;
        }
    }

    private static long mask(int bytes) {
        return bytes >= Long.BYTES ? -1L : (1L << (Byte.SIZE * Math.max(0, bytes))) - 1;
    }
}
