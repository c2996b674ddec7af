package dev.inlay.json;

import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Validates JSON in one pass and records where each value lies, on a tape.
 *
 * <p>The tape has {@link #WIDTH} ints for each value, in document order: the first byte of its name (0 if it has
 * none), its start, its end, and how many ints it spans with all that it holds. A span is a multiple of four, so its
 * low bits are free to say whether the name or the string has escapes.
 */
final class JsonScanner extends JsonTokens {
    static final int WIDTH = 4;
    static final int NAME = 0;
    static final int START = 1;
    static final int END = 2;
    static final int SPAN = 3;
    static final int TEXT_ESCAPED = 1;
    static final int NAME_ESCAPED = 2;
    static final int FLAGS = 3;
    private static final int MAX_DEPTH = 500;
    private static final int USUAL_BYTES_A_VALUE = 20;
    private static final int MAX_FIRST_VALUES = 16_384;
    /** Beyond this a dense start is trusted only for four times what it has shown. */
    private static final int MAX_GUESSED_VALUES = 524_288;

    /** Bounds the memory of the leads, which is not told to {@code room}. */
    private static final int MAX_LEADS = 256;

    private final LongConsumer room;
    private int[] tape;
    private int used;
    private int depth;
    private int leads;

    private JsonScanner(byte[] bytes, int from, int to, LongConsumer room) {
        super(bytes, from, to);
        this.room = room;
        this.tape = new int[WIDTH * Math.min((to - from) / USUAL_BYTES_A_VALUE + 2, MAX_FIRST_VALUES)];
        room.accept((long) Integer.BYTES * tape.length);
    }

    static int[] scan(byte[] bytes, int from, int to, LongConsumer room) {
        JsonScanner scanner = new JsonScanner(bytes, from, to, room);
        int end = scanner.skipSpace(scanner.value(0, 0, scanner.skipSpace(from), Lead.NONE));
        if (end != to) {
            throw scanner.broken(end);
        }
        return scanner.tape;
    }

    /** Records the value that starts here, and gives its end. */
    private int value(int name, int flags, int start, Lead place) {
        byte first = at(start);
        if (first == '"') {
            int end = restOfString(plainRun(start + 1));
            return record(name, escaped ? flags | TEXT_ESCAPED : flags, start, end);
        }
        return first == '{' || first == '['
                ? container(name, flags, start, place)
                : record(name, flags, start, literal(first, start));
    }

    private int container(int name, int flags, int start, Lead place) {
        if (++depth > MAX_DEPTH) {
            throw new MalformedJsonException("JSON nested deeper than " + MAX_DEPTH + " levels");
        }
        int entry = used;
        record(name, flags, start, start);
        int end = bytes[start] == '{' ? members(start, place) : elements(start, place == Lead.NONE ? lead() : place);
        tape[entry + END] = end;
        tape[entry + SPAN] = (used - entry) | flags;
        depth--;
        return end;
    }

    private int elements(int start, Lead place) {
        int i = skipSpace(start + 1);
        if (at(i) == ']') {
            return i + 1;
        }
        while (true) {
            i = skipSpace(value(0, 0, i, place));
            if (at(i) != ',') {
                return expect(i, ']');
            }
            i = skipSpace(i + 1);
        }
    }

    private int members(int start, Lead place) {
        if (place.inner == Lead.NONE && place != Lead.NONE) {
            place.inner = lead();
        }
        Lead lead = place.inner;
        for (int i = start; ; lead = lead.next) {
            if (lead.isAt(bytes, i, to)) {
                i = familiarMember(i, lead);
                continue;
            }
            int token = skipSpace(i == start ? i + 1 : i);
            if (at(token) == '}') {
                return token + 1;
            }
            i = member(i, expect(i == start ? token : skipSpace(expect(token, ',')), '"'), lead);
        }
    }

    /** Reads a member whose lead has been recognised; by itself, if its value is a plain string. */
    private int familiarMember(int i, Lead lead) {
        int start = i + lead.length;
        byte first = bytes[start];
        if (first == '"') {
            int end = plainRun(start + 1);
            if (at(end) == '"') {
                return record(i + lead.name, 0, start, end + 1);
            }
        }
        return value(i + lead.name, 0, skipSpace(start), lead);
    }

    /** Reads a member from its name on, and remembers what led up to its value from {@code begin}. */
    private int member(int begin, int name, Lead lead) {
        int start = skipSpace(expect(skipSpace(restOfString(plainRun(name))), ':'));
        if (escaped) {
            checkEscapedName(name);
            return value(name, NAME_ESCAPED, start, lead);
        }
        lead.learn(bytes, begin, name, start);
        if (lead.next == Lead.NONE && lead != Lead.NONE) {
            lead.next = lead();
        }
        return value(name, 0, start, lead);
    }

    private Lead lead() {
        if (leads == MAX_LEADS) {
            return Lead.NONE;
        }
        leads++;
        return new Lead();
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
        long wanted = Math.min(Math.max(predicted, values + values / 4), Math.max(values * 4, MAX_GUESSED_VALUES)) + 8;
        room.accept((wanted - values) * WIDTH * Integer.BYTES);
        tape = Arrays.copyOf(tape, Math.toIntExact(wanted * WIDTH));
    }
}
