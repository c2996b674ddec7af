package dev.inlay.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.HexFormat;

/**
 * The tokenizer under {@link JsonScanner}. Each method validates one token at a position and returns the position after
 * it.
 */
abstract class JsonTokens {
    static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long ONES = 0x0101010101010101L;
    private static final int TRUE = 't' | 'r' << 8 | 'u' << 16 | 'e' << 24;
    private static final int NULL = 'n' | 'u' << 8 | 'l' << 16 | 'l' << 24;
    private static final int ALSE = 'a' | 'l' << 8 | 's' << 16 | 'e' << 24;

    final byte[] bytes;
    final int from;
    final int to;

    /** Whether the last {@link #restOfString} met an escape. */
    boolean escaped;

    JsonTokens(byte[] bytes, int from, int to) {
        this.bytes = bytes;
        this.from = from;
        this.to = to;
    }

    final byte at(int i) {
        return i < to ? bytes[i] : 0;
    }

    final int expect(int i, char wanted) {
        if (at(i) != wanted) {
            throw malformed(i);
        }
        return i + 1;
    }

    final int skipSpace(int i) {
        return at(i) > ' ' ? i : spaces(i);
    }

    private int spaces(int start) {
        int i = start;
        byte b = at(i);
        while (b == ' ' || b == '\n' || b == '\r' || b == '\t') {
            b = at(++i);
        }
        return i;
    }

    /** Skips plain characters, eight at a time; near the end of the bytes it leaves them to {@link #restOfString}. */
    final int plainRun(int start) {
        // The loop has no condition, so the JIT adds no set-up code to a loop that mostly runs once or twice.
        for (int i = start; ; i += Long.BYTES) {
            long word = word(i);
            // The lowest byte whose top bit is set here is a quote, a backslash, a control or not ASCII.
            // Flipping bit 1 puts the quote next to the controls, so that one subtraction finds both.
            long special = (((word ^ (ONES * 2)) - ONES * '!') | ((word ^ (ONES * '\\')) - ONES)) & (ONES << 7);
            if (special != 0) {
                return i + (Long.numberOfTrailingZeros(special) >>> 3);
            }
        }
    }

    /** Skips from within a string to just past its closing quote. */
    final int restOfString(int start) {
        escaped = false;
        int i = start;
        while (at(i) != '"') {
            i = character(i);
            i = at(i) < 0 ? i : plainRun(i);
        }
        return i + 1;
    }

    /** As in Jackson, half a surrogate pair may stand in a value, which is only copied, but not in a name. */
    final void checkEscapedName(int start) {
        if (!UTF_8.newEncoder().canEncode(Escapes.unquote(bytes, start))) {
            throw malformed(start);
        }
    }

    /** The eight bytes from here, or zero if there are fewer. */
    private long word(int i) {
        return i <= to - Long.BYTES ? (long) LONGS.get(bytes, i) : 0;
    }

    private int character(int i) {
        byte b = at(i);
        if (b == '\\') {
            escaped = true;
            return escape(i + 1);
        }
        if (b < 0) {
            return multiByte(b & 0xFF, i);
        }
        if (b < ' ') {
            throw malformed(i);
        }
        return i + 1;
    }

    private int escape(int i) {
        if (at(i) != 'u') {
            if ("\"\\/bfnrt".indexOf(at(i)) < 0) {
                throw malformed(i);
            }
            return i + 1;
        }
        for (int digit = i + 1; digit <= i + 4; digit++) {
            if (!HexFormat.isHexDigit(at(digit))) {
                throw malformed(digit);
            }
        }
        return i + 5;
    }

    /** RFC 3629: the second byte's range rules out overlong forms, surrogates and all past U+10FFFF. */
    private int multiByte(int lead, int i) {
        int length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        int second = at(i + 1) & 0xFF;
        int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        boolean valid = lead >= 0xC2 && lead <= 0xF4 && second >= lowest && second <= highest;
        for (int n = 2; n < length; n++) {
            valid &= (at(i + n) & 0xC0) == 0x80;
        }
        if (!valid) {
            throw new MalformedJsonException("JSON that is not UTF-8 at byte " + (i - from));
        }
        return i + length;
    }

    /** Skips a number, {@code true}, {@code false} or {@code null}. */
    final int literal(byte first, int i) {
        if (first <= '9') {
            return number(first == '-' ? i + 1 : i);
        }
        long word = word(i);
        if ((int) word == TRUE || (int) word == NULL) {
            return i + 4;
        }
        return first == 'f' && (int) (word >>> Byte.SIZE) == ALSE ? i + 5 : letterByLetter(first, i);
    }

    private int letterByLetter(byte first, int i) {
        String word = first == 't' ? "true" : first == 'f' ? "false" : "null";
        for (int n = 0; n < word.length(); n++) {
            expect(i + n, word.charAt(n));
        }
        return i + word.length();
    }

    private int number(int start) {
        int i = at(start) == '0' ? start + 1 : digits(start);
        if (at(i) == '.') {
            i = digits(i + 1);
        }
        if ((at(i) | 0x20) == 'e') {
            i = digits(at(i + 1) == '+' || at(i + 1) == '-' ? i + 2 : i + 1);
        }
        return i;
    }

    private int digits(int start) {
        int i = start;
        while ((char) (at(i) - '0') <= 9) {
            i++;
        }
        if (i == start) {
            throw malformed(i);
        }
        return i;
    }

    final MalformedJsonException malformed(int i) {
        return new MalformedJsonException(i >= to ? "JSON that stops short" : "broken JSON at byte " + (i - from));
    }
}
