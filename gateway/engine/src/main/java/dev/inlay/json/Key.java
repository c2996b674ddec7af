package dev.inlay.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A join key of one or several values. Keys are compared by the bytes of their text, so {@code 7} equals {@code "7"}.
 */
public final class Key implements Comparable<Key> {
    /** Keys come from services' data, so their hashes must not be predictable. */
    private static final long SEED = ThreadLocalRandom.current().nextLong();

    private static final long MIX = 0x9E3779B97F4A7C15L;
    /** This byte never occurs in UTF-8, so a single value cannot be mistaken for a composite key. */
    private static final int PART_SEPARATOR = 0xFF;

    private static final int UUID_LENGTH = 36;
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    /** The only value, or the first; with {@code parts}, all of them. */
    private final Json value;

    private final @Nullable List<Json> parts;
    /** A copy, since a key is compared and sent long after its row has left the processor's cache. */
    final byte[] bytes;

    /** Whether the bytes are the text, and can stand in a JSON string as they are. */
    final boolean plain;

    private final int hash;

    private Key(Json value, @Nullable List<Json> parts, byte[] bytes, boolean plain) {
        this.value = value;
        this.parts = parts;
        this.bytes = bytes;
        this.plain = plain;
        this.hash = hash(bytes, 0, bytes.length);
    }

    /** The key that a string, number or boolean is; null for anything else. */
    public static @Nullable Key of(@Nullable Json value) {
        if (value == null) {
            return null;
        }
        if (value.isString()) {
            if (!value.escaped()) {
                return new Key(value, null, Arrays.copyOfRange(value.bytes, value.start() + 1, value.end() - 1), true);
            }
            // Requoting gives each text one canonical form. Unlike UTF-8, it keeps unpaired surrogates distinct.
            byte[] quoted = Escapes.quote(value.text());
            return new Key(value, null, Arrays.copyOfRange(quoted, 1, quoted.length - 1), false);
        }
        return value.isNumber() || value.isBoolean() ? new Key(value, null, value.toBytes(), true) : null;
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
        List<Key> parts = new ArrayList<>(fields.size());
        for (JsonPath field : fields) {
            Key part = of(field.get(row));
            if (part == null) {
                return null;
            }
            parts.add(part);
        }
        return parts.isEmpty() ? null : composite(parts);
    }

    private static Key composite(List<Key> parts) {
        List<Json> values = new ArrayList<>(parts.size());
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (Key part : parts) {
            values.add(part.value);
            joined.writeBytes(part.bytes);
            joined.write(PART_SEPARATOR);
        }
        return new Key(values.get(0), List.copyOf(values), joined.toByteArray(), false);
    }

    /** Its values, in their own JSON types. */
    public List<Json> values() {
        return parts == null ? List.of(value) : parts;
    }

    /** Its values' text, joined by commas. */
    public String text() {
        return plain
                ? new String(bytes, UTF_8)
                : values().stream().map(Json::text).collect(Collectors.joining(","));
    }

    /** This key with each value that is a UUID in lower case. */
    public Key foldUuids() {
        for (int i = 0; bytes.length >= UUID_LENGTH && i < bytes.length; i++) {
            if (bytes[i] >= 'A' && bytes[i] <= 'F') {
                return withText(text -> UUID.matcher(text).matches() ? text.toLowerCase(Locale.ROOT) : text);
            }
        }
        return this;
    }

    /** This key with its letters in one case, so that it equals another where {@link String#equalsIgnoreCase} would. */
    public Key foldCase() {
        return withText(text -> text.codePoints()
                .map(letter -> Character.toLowerCase(Character.toUpperCase(letter)))
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString());
    }

    private Key withText(UnaryOperator<String> change) {
        List<Key> changed = values().stream()
                .map(part -> part.isString() ? of(change.apply(part.text())) : requireNonNull(of(part)))
                .toList();
        return parts == null ? changed.get(0) : composite(changed);
    }

    /** The bytes by which keys are compared. */
    public byte[] toBytes() {
        return bytes.clone();
    }

    /** How many bytes {@link #toBytes} has. */
    public int length() {
        return bytes.length;
    }

    /** A copy that does not keep the document around it in memory. */
    public Key compact() {
        List<Json> all = values().stream().map(Json::compact).toList();
        return new Key(all.get(0), parts == null ? null : all, bytes, plain);
    }

    @Override
    public int compareTo(Key other) {
        return Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Key key && hash == key.hash && Arrays.equals(bytes, key.bytes));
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
