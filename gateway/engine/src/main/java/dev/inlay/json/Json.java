package dev.inlay.json;

import static dev.inlay.json.JsonScanner.END;
import static dev.inlay.json.JsonScanner.ESCAPED;
import static dev.inlay.json.JsonScanner.NAME;
import static dev.inlay.json.JsonScanner.SPAN;
import static dev.inlay.json.JsonScanner.START;
import static dev.inlay.json.JsonScanner.WIDTH;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable JSON value: a slice of validated UTF-8 bytes. Nothing is decoded until it is asked for, so a value is
 * written exactly as it was read. Two values are equal when their bytes are.
 */
public final class Json implements JsonContent {
    /** The value {@code null}. */
    public static final Json NULL = parse("null");

    private static final int MAX_GUESSED_CHILDREN = 256;

    final byte[] bytes;
    final int[] tape;
    final int entry;

    private Json(byte[] bytes, int[] tape, int entry) {
        this.bytes = bytes;
        this.tape = tape;
        this.entry = entry;
    }

    /**
     * Reads one value, without copying it: the bytes must not change afterwards.
     *
     * @param memoryAccount is charged the bytes of the index as it grows; it may throw to refuse them
     * @throws MalformedJsonException unless the range is one value in UTF-8, at most 500 levels deep
     */
    public static Json parse(byte[] bytes, int from, int to, LongConsumer memoryAccount) {
        Objects.checkFromToIndex(from, to, bytes.length);
        return new Json(bytes, JsonScanner.scan(bytes, from, to, memoryAccount), 0);
    }

    /** Reads one value from all of these bytes. */
    public static Json parse(byte[] bytes) {
        return parse(bytes, 0, bytes.length, size -> {});
    }

    /** Reads one value from JSON text. */
    public static Json parse(String json) {
        return parse(json.getBytes(UTF_8));
    }

    /** The JSON string that holds this text. */
    public static Json string(String text) {
        return parse(Escapes.quote(text));
    }

    /** What this content writes, as a value. */
    public static Json of(JsonContent content) {
        return parse(new JsonWriter().value(content).toBytes());
    }

    /** Whether this is an object. */
    public boolean isObject() {
        return hasChildren() ? tape[entry + WIDTH + NAME] != NameCode.NONE : first() == '{';
    }

    /** Whether this is an array. */
    public boolean isArray() {
        return hasChildren() ? tape[entry + WIDTH + NAME] == NameCode.NONE : first() == '[';
    }

    /** Whether this is a string. */
    public boolean isString() {
        return first() == '"';
    }

    /** Whether this is a number. */
    public boolean isNumber() {
        return first() >= '-' && first() <= '9';
    }

    /** Whether this is {@code true} or {@code false}. */
    public boolean isBoolean() {
        return first() == 't' || first() == 'f';
    }

    /** Whether this is {@code null}. */
    public boolean isNull() {
        return !hasChildren() && first() == 'n';
    }

    /** A string's decoded text; for any other value, its JSON as written. */
    public String text() {
        if (!isString()) {
            return toString();
        }
        return escaped() ? Escapes.unquote(bytes, start() + 1) : new String(bytes, start() + 1, length() - 2, UTF_8);
    }

    /** The member of this name: the last, where the name repeats. Null if there is none, or this is no object. */
    public @Nullable Json get(JsonName name) {
        int found = 0;
        int last = entry + span(entry);
        for (int child = entry + WIDTH; child < last && tape[child + NAME] != NameCode.NONE; child += span(child)) {
            if (named(child, name)) {
                found = child;
            }
        }
        return found == 0 ? null : new Json(bytes, tape, found);
    }

    /** As {@link #get(JsonName)}, for a name that is used once. */
    public @Nullable Json get(String name) {
        return get(JsonName.of(name));
    }

    /** An array's elements, or an object's members with repeated names and all; none for any other value. */
    public List<Json> children() {
        List<Json> children = new ArrayList<>(hasChildren() ? guessChildren() : 0);
        for (int child = entry + WIDTH, last = entry + span(entry); child < last; child += span(child)) {
            children.add(new Json(bytes, tape, child));
        }
        return children;
    }

    /** Returns this value's member name, or the empty string if it is not a member of an object. */
    public String name() {
        return nameStart() == 0 ? "" : Escapes.unquote(bytes, nameStart());
    }

    /** Whether this value is an object's member with that name. */
    public boolean hasName(JsonName name) {
        return nameStart() != 0 && named(entry, name);
    }

    /** How many bytes this value has. */
    public int length() {
        return end() - start();
    }

    /** About how much memory a {@link #compact} copy takes. */
    public int weight() {
        return length() + Integer.BYTES * span(entry) + 64;
    }

    /** A copy that does not keep the document around it in memory. */
    public Json compact() {
        int[] own = Arrays.copyOfRange(tape, entry, entry + span(entry));
        int shift = start();
        own[NAME] = NameCode.NONE;
        for (int at = 0; at < own.length; at += WIDTH) {
            own[at + START] -= shift;
            own[at + END] -= shift;
        }
        return new Json(toBytes(), own, 0);
    }

    /** A copy of this value's bytes. */
    public byte[] toBytes() {
        return Arrays.copyOfRange(bytes, start(), end());
    }

    @Override
    public void writeTo(JsonWriter out) {
        out.token(bytes, start(), end());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Json json && Arrays.equals(bytes, start(), end(), json.bytes, json.start(), json.end());
    }

    @Override
    public int hashCode() {
        return JsonBytes.hash(bytes, start(), end());
    }

    /** The JSON text, as it was written. */
    @Override
    public String toString() {
        return new String(bytes, start(), length(), UTF_8);
    }

    int start() {
        return tape[entry + START];
    }

    int end() {
        return tape[entry + END];
    }

    int nameStart() {
        return tape[entry + NAME] == NameCode.NONE ? 0 : nameStart(entry);
    }

    boolean escaped() {
        return (tape[entry + SPAN] & ESCAPED) != 0;
    }

    /** The tape alone gives the type of a value with children, so a pass over many rows need not read their bytes. */
    private boolean hasChildren() {
        return span(entry) > WIDTH;
    }

    /** Takes the children to be alike, as the rows of a list are. */
    private int guessChildren() {
        return Math.min(span(entry) / span(entry + WIDTH), MAX_GUESSED_CHILDREN);
    }

    private byte first() {
        return bytes[start()];
    }

    private int span(int of) {
        return tape[of + SPAN] & ~ESCAPED;
    }

    private int nameStart(int member) {
        return tape[member + START] - NameCode.distance(tape[member + NAME]);
    }

    private boolean named(int member, JsonName name) {
        int code = tape[member + NAME];
        if (!NameCode.isTagged(code)) {
            return matchesDecoded(nameStart(member), name);
        }
        return NameCode.hasTag(code, name.tag) && hasAt(nameStart(member), name.utf8);
    }

    /** Compares a long or escaped name. It is decoded only if its bytes match up to its first escape or its end. */
    private boolean matchesDecoded(int from, JsonName name) {
        int i = 0;
        while (i < name.utf8.length && bytes[from + i] == name.utf8[i] && !endsRun(bytes[from + i])) {
            i++;
        }
        return endsRun(bytes[from + i]) && Escapes.unquote(bytes, from).equals(name.toString());
    }

    private static boolean endsRun(byte b) {
        return b == '\\' || b == '"';
    }

    private boolean hasAt(int from, byte[] name) {
        return JsonBytes.equal(bytes, from, name, 0, name.length);
    }
}
