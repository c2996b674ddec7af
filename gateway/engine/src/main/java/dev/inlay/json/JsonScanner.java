package dev.inlay.json;

import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Validates JSON in one pass and records where each value lies, on a tape.
 *
 * <p>The tape has {@link #WIDTH} ints for each value, in document order: its {@link NameCode}, its start, its end, and
 * how many ints it spans with all that it holds. A span is a multiple of four, so its low bit is free to say whether a
 * string has escapes.
 */
final class JsonScanner extends JsonTokens {
    static final int WIDTH = 4;
    static final int NAME = 0;
    static final int START = 1;
    static final int END = 2;
    static final int SPAN = 3;
    static final int ESCAPED = 1;
    private static final int MAX_DEPTH = 500;

    /**
     * A scratch tape for each thread. Scans start in it and copy the result out, so a small tape has no spare capacity.
     */
    private static final ThreadLocal<int[]> SCRATCH_TAPE = ThreadLocal.withInitial(() -> new int[WIDTH * 4096]);

    /** Caps the first growth of the tape, because the scratch tape is too small a sample to predict more. */
    private static final int MAX_FIRST_VALUES = 16_384;

    /**
     * Above this many values, the tape grows at most fourfold at a time, in case only the start of the body is dense.
     */
    private static final int MAX_GUESSED_VALUES = 524_288;

    /** Bounds the memory of the {@link MemberPrefix} objects, which is not charged to the memory account. */
    private static final int MAX_PREFIXES = 256;

    private final LongConsumer memoryAccount;
    private int[] tape;
    private boolean usingScratch = true;
    private int used;
    private int depth;
    private int prefixCount;

    private JsonScanner(byte[] bytes, int from, int to, LongConsumer memoryAccount) {
        super(bytes, from, to);
        this.memoryAccount = memoryAccount;
        this.tape = SCRATCH_TAPE.get();
    }

    static int[] scan(byte[] bytes, int from, int to, LongConsumer memoryAccount) {
        JsonScanner scanner = new JsonScanner(bytes, from, to, memoryAccount);
        int end = scanner.skipSpace(scanner.value(NameCode.NONE, scanner.skipSpace(from), MemberPrefix.NONE));
        if (end != to) {
            throw scanner.malformed(end);
        }
        if (scanner.usingScratch) {
            scanner.resize(scanner.used);
        }
        return scanner.tape;
    }

    /** Records the value that starts here, and gives its end. */
    private int value(int name, int start, MemberPrefix parent) {
        byte first = at(start);
        if (first == '"') {
            int end = restOfString(plainRun(start + 1));
            return record(name, escaped ? ESCAPED : 0, start, end);
        }
        return first == '{' || first == '['
                ? container(name, start, parent)
                : record(name, 0, start, literal(first, start));
    }

    private int container(int name, int start, MemberPrefix parent) {
        if (++depth > MAX_DEPTH) {
            throw new MalformedJsonException("JSON nested deeper than " + MAX_DEPTH + " levels");
        }
        int entry = used;
        record(name, 0, start, start);
        int end = bytes[start] == '{'
                ? members(start, parent)
                : elements(start, parent == MemberPrefix.NONE ? newPrefix() : parent);
        tape[entry + END] = end;
        tape[entry + SPAN] = used - entry;
        depth--;
        return end;
    }

    private int elements(int start, MemberPrefix parent) {
        int i = skipSpace(start + 1);
        if (at(i) == ']') {
            return i + 1;
        }
        while (true) {
            i = skipSpace(value(NameCode.NONE, i, parent));
            if (at(i) != ',') {
                return expect(i, ']');
            }
            i = skipSpace(i + 1);
        }
    }

    private int members(int start, MemberPrefix parent) {
        if (parent.inner == MemberPrefix.NONE && parent != MemberPrefix.NONE) {
            parent.inner = newPrefix();
        }
        MemberPrefix prefix = parent.inner;
        for (int i = start; ; prefix = prefix.next) {
            if (prefix.isAt(bytes, i, to)) {
                i = knownMember(i, prefix);
                continue;
            }
            int token = skipSpace(i == start ? i + 1 : i);
            if (at(token) == '}') {
                return token + 1;
            }
            MemberPrefix later = prefix.laterAt(bytes, i, to);
            if (later != MemberPrefix.NONE) {
                prefix = later;
                i = knownMember(i, prefix);
            } else {
                i = member(i, expect(i == start ? token : skipSpace(expect(token, ',')), '"'), prefix);
            }
        }
    }

    /** Reads a member whose prefix matched a remembered one, with a fast path for plain strings. */
    private int knownMember(int i, MemberPrefix prefix) {
        int start = i + prefix.length;
        byte first = bytes[start];
        if (first == '"') {
            int end = plainRun(start + 1);
            if (at(end) == '"') {
                return record(prefix.name, 0, start, end + 1);
            }
        }
        return value(prefix.name, start, prefix);
    }

    /** Reads a member from its name on, and remembers the bytes from {@code begin} to its value as the prefix. */
    private int member(int begin, int name, MemberPrefix prefix) {
        int end = restOfString(plainRun(name));
        int start = skipSpace(expect(skipSpace(end), ':'));
        if (escaped) {
            checkEscapedName(name);
        }
        int code = NameCode.of(bytes, name, end - 1, start, escaped);
        prefix.learn(bytes, begin, start, code);
        if (prefix.next == MemberPrefix.NONE && prefix != MemberPrefix.NONE) {
            prefix.next = newPrefix();
        }
        return value(code, start, prefix);
    }

    private MemberPrefix newPrefix() {
        if (prefixCount == MAX_PREFIXES) {
            return MemberPrefix.NONE;
        }
        prefixCount++;
        return new MemberPrefix();
    }

    private int record(int name, int flags, int start, int end) {
        int entry = used;
        if (entry == tape.length) {
            grow(start);
        }
        tape[entry + SPAN] = WIDTH | flags;
        tape[entry + NAME] = name;
        tape[entry + START] = start;
        tape[entry + END] = end;
        used = entry + WIDTH;
        return end;
    }

    /** Grows to what the density so far predicts, so that a large body's tape is not twice what it needs. */
    private void grow(int position) {
        long values = tape.length / WIDTH;
        long predicted = values * (to - from) / Math.max(1, position - from) * 21 / 20;
        long trusted = usingScratch ? MAX_FIRST_VALUES : Math.max(values * 4, MAX_GUESSED_VALUES);
        long wanted = Math.min(Math.max(predicted, values + values / 4), trusted) + 8;
        resize(Math.toIntExact(wanted * WIDTH));
    }

    private void resize(int length) {
        if (usingScratch) {
            // Copy first: charging the account may start another scan, which would reuse the scratch tape.
            usingScratch = false;
            tape = Arrays.copyOf(tape, length);
            memoryAccount.accept((long) Integer.BYTES * length);
        } else {
            memoryAccount.accept((long) Integer.BYTES * (length - tape.length));
            tape = Arrays.copyOf(tape, length);
        }
    }
}
