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

    /** Each thread starts its scans here and copies the result out, so a small tape is just as long as it must be. */
    private static final ThreadLocal<int[]> DRAFT = ThreadLocal.withInitial(() -> new int[WIDTH * 4096]);

    /** The draft is too small a sample to be trusted for more than this. */
    private static final int MAX_FIRST_VALUES = 16_384;

    /** Beyond this a dense start is trusted only for four times what it has shown. */
    private static final int MAX_GUESSED_VALUES = 524_288;

    /** Bounds the memory of the leads, which is not told to {@code room}. */
    private static final int MAX_LEADS = 256;

    private final LongConsumer room;
    private int[] tape;
    private boolean drafting = true;
    private int used;
    private int depth;
    private int leads;

    private JsonScanner(byte[] bytes, int from, int to, LongConsumer room) {
        super(bytes, from, to);
        this.room = room;
        this.tape = DRAFT.get();
    }

    static int[] scan(byte[] bytes, int from, int to, LongConsumer room) {
        JsonScanner scanner = new JsonScanner(bytes, from, to, room);
        int end = scanner.skipSpace(scanner.value(NameCode.NONE, scanner.skipSpace(from), MemberPrefix.NONE));
        if (end != to) {
            throw scanner.broken(end);
        }
        if (scanner.drafting) {
            scanner.resize(scanner.used);
        }
        return scanner.tape;
    }

    /** Records the value that starts here, and gives its end. */
    private int value(int name, int start, MemberPrefix place) {
        byte first = at(start);
        if (first == '"') {
            int end = restOfString(plainRun(start + 1));
            return record(name, escaped ? ESCAPED : 0, start, end);
        }
        return first == '{' || first == '['
                ? container(name, start, place)
                : record(name, 0, start, literal(first, start));
    }

    private int container(int name, int start, MemberPrefix place) {
        if (++depth > MAX_DEPTH) {
            throw new MalformedJsonException("JSON nested deeper than " + MAX_DEPTH + " levels");
        }
        int entry = used;
        record(name, 0, start, start);
        int end = bytes[start] == '{'
                ? members(start, place)
                : elements(start, place == MemberPrefix.NONE ? lead() : place);
        tape[entry + END] = end;
        tape[entry + SPAN] = used - entry;
        depth--;
        return end;
    }

    private int elements(int start, MemberPrefix place) {
        int i = skipSpace(start + 1);
        if (at(i) == ']') {
            return i + 1;
        }
        while (true) {
            i = skipSpace(value(NameCode.NONE, i, place));
            if (at(i) != ',') {
                return expect(i, ']');
            }
            i = skipSpace(i + 1);
        }
    }

    private int members(int start, MemberPrefix place) {
        if (place.inner == MemberPrefix.NONE && place != MemberPrefix.NONE) {
            place.inner = lead();
        }
        MemberPrefix lead = place.inner;
        for (int i = start; ; lead = lead.next) {
            if (lead.isAt(bytes, i, to)) {
                i = familiarMember(i, lead);
                continue;
            }
            int token = skipSpace(i == start ? i + 1 : i);
            if (at(token) == '}') {
                return token + 1;
            }
            MemberPrefix later = lead.laterAt(bytes, i, to);
            if (later != MemberPrefix.NONE) {
                lead = later;
                i = familiarMember(i, lead);
            } else {
                i = member(i, expect(i == start ? token : skipSpace(expect(token, ',')), '"'), lead);
            }
        }
    }

    /** Reads a member whose lead has been recognised; by itself, if its value is a plain string. */
    private int familiarMember(int i, MemberPrefix lead) {
        int start = i + lead.length;
        byte first = bytes[start];
        if (first == '"') {
            int end = plainRun(start + 1);
            if (at(end) == '"') {
                return record(lead.name, 0, start, end + 1);
            }
        }
        return value(lead.name, start, lead);
    }

    /** Reads a member from its name on, and remembers what led up to its value from {@code begin}. */
    private int member(int begin, int name, MemberPrefix lead) {
        int end = restOfString(plainRun(name));
        int start = skipSpace(expect(skipSpace(end), ':'));
        if (escaped) {
            checkEscapedName(name);
        }
        int code = NameCode.of(bytes, name, end - 1, start, escaped);
        lead.learn(bytes, begin, start, code);
        if (lead.next == MemberPrefix.NONE && lead != MemberPrefix.NONE) {
            lead.next = lead();
        }
        return value(code, start, lead);
    }

    private MemberPrefix lead() {
        if (leads == MAX_LEADS) {
            return MemberPrefix.NONE;
        }
        leads++;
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
        long trusted = drafting ? MAX_FIRST_VALUES : Math.max(values * 4, MAX_GUESSED_VALUES);
        long wanted = Math.min(Math.max(predicted, values + values / 4), trusted) + 8;
        resize(Math.toIntExact(wanted * WIDTH));
    }

    private void resize(int length) {
        if (drafting) {
            // The copy comes first, since room may itself scan something, in the same draft.
            drafting = false;
            tape = Arrays.copyOf(tape, length);
            room.accept((long) Integer.BYTES * length);
        } else {
            room.accept((long) Integer.BYTES * (length - tape.length));
            tape = Arrays.copyOf(tape, length);
        }
    }
}
