package dev.inlay.json;

/**
 * Packs a member name's position and hash into one int on the tape, so that a search reads only the matching name.
 *
 * <p>A code says how many bytes before its value the name begins. For a short name with no escape it is negative, that
 * distance is its low byte, and above that stands a tag: the name's length and part of its hash.
 */
final class NameCode {
    /** The code of a value that is not a member. Used as a tag, it matches no code. */
    static final int NONE = 0;

    private static final int SHORT = 0xFF;

    private NameCode() {}

    static int of(byte[] bytes, int name, int quote, int value, boolean escaped) {
        int distance = value - name;
        return escaped || distance > SHORT ? distance : tag(bytes, name, quote) | distance;
    }

    static int tag(byte[] bytes, int from, int to) {
        return to - from > SHORT ? NONE : Integer.MIN_VALUE | JsonBytes.hash(bytes, from, to) << 16 | (to - from) << 8;
    }

    static boolean isTagged(int code) {
        return code < 0;
    }

    static boolean hasTag(int code, int tag) {
        return (code & ~SHORT) == tag;
    }

    static int distance(int code) {
        return isTagged(code) ? code & SHORT : code;
    }
}
