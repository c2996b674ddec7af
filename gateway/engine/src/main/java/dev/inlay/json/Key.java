package dev.inlay.json;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What rows are joined by: one value or several, compared as the bytes of their text, so {@code 7} is {@code "7"}. */
public final class Key implements Comparable<Key> {
    /** Keys come from services' data, so their hashes must not be predictable. */
    private static final long SEED = ThreadLocalRandom.current().nextLong();

    private static final long MIX = 0x9E3779B97F4A7C15L;
    /** Never part of UTF-8, so no single value can pose as several. */
    private static final int BETWEEN_PARTS = 0xFF;

    private final List<Json> values;
    private final byte[] bytes;
    private final int from;
    private final int to;
    private final int hash;

    private Key(List<Json> values, byte[] bytes, int from, int to) {
        this.values = values;
        this.bytes = bytes;
        this.from = from;
        this.to = to;
        this.hash = hash(bytes, from, to);
    }

    /** The key that a string, number or boolean is; null for anything else. */
    public static @Nullable Key of(@Nullable Json value) {
        if (value == null) {
            return null;
        }
        if (value.isString()) {
            if (!value.escaped()) {
                return new Key(List.of(value), value.bytes, value.start() + 1, value.end() - 1);
            }
            // One spelling for each text. Quoting keeps half a surrogate pair apart, which UTF-8 cannot.
            byte[] quoted = Escapes.quote(value.text());
            return new Key(List.of(value), quoted, 1, quoted.length - 1);
        }
        return value.isNumber() || value.isBoolean()
                ? new Key(List.of(value), value.bytes, value.start(), value.end())
                : null;
    }

    /** The key with this text. */
    public static Key of(String text) {
        return requireNonNull(of(Json.string(text)));
    }

    /** The key that these fields of a row make together; null if there are none, or one holds no key. */
    public static @Nullable Key of(Json row, List<JsonPath> fields) {
        if (fields.size() == 1) {
            return of(fields.get(0).get(row));
        }
        List<Json> values = new ArrayList<>(fields.size());
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (JsonPath field : fields) {
            Key part = of(field.get(row));
            if (part == null) {
                return null;
            }
            values.addAll(part.values);
            joined.write(part.bytes, part.from, part.to - part.from);
            joined.write(BETWEEN_PARTS);
        }
        return values.isEmpty() ? null : new Key(List.copyOf(values), joined.toByteArray(), 0, joined.size());
    }

    /** Its values, in their own JSON types. */
    public List<Json> values() {
        return values;
    }

    /** Its values' text, joined by commas. */
    public String text() {
        return values.size() == 1
                ? values.get(0).text()
                : values.stream().map(Json::text).collect(Collectors.joining(","));
    }

    /** The bytes by which keys are compared. */
    public byte[] toBytes() {
        return Arrays.copyOfRange(bytes, from, to);
    }

    /** How many bytes {@link #toBytes} has. */
    public int length() {
        return to - from;
    }

    /** A copy that does not keep the document around it in memory. */
    public Key compact() {
        return new Key(values.stream().map(Json::compact).toList(), toBytes(), 0, length());
    }

    @Override
    public int compareTo(Key other) {
        return Arrays.compareUnsigned(bytes, from, to, other.bytes, other.from, other.to);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof Key key && hash == key.hash && length() == key.length() && hasBytesOf(key));
    }

    /** Keys are short, so a few words compare faster than a call to the vectorised routine. */
    private boolean hasBytesOf(Key key) {
        int last = length() - Long.BYTES;
        if (last < 0) {
            return tail(bytes, from, to) == tail(key.bytes, key.from, key.to);
        }
        long difference = word(bytes, from + last) ^ word(key.bytes, key.from + last);
        for (int i = 0; i < last; i += Long.BYTES) {
            difference |= word(bytes, from + i) ^ word(key.bytes, key.from + i);
        }
        return difference == 0;
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return text();
    }

    static int hash(byte[] bytes, int from, int to) {
        long hash = SEED + (to - from);
        for (int i = from; i < to - Long.BYTES; i += Long.BYTES) {
            hash = mix(hash ^ word(bytes, i));
        }
        return Long.hashCode(mix(hash ^ tail(bytes, from, to)));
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
