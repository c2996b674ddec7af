package dev.inlay.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A join key of one or several values. Keys are compared by the bytes of their text, so {@code 7} equals {@code "7"}.
 */
public final class Key implements Comparable<Key> {
    /** This byte never occurs in UTF-8, so a single value cannot be mistaken for a composite key. */
    private static final int PART_SEPARATOR = 0xFF;

    /**
     * A key in a larger document copies its bytes, because it is compared and sent long after its row has left the
     * processor's cache.
     */
    private static final int MAX_SHARED_BYTES = 128 * 1024;

    private static final int UUID_LENGTH = 36;
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    /** The only value, or the first; with {@code parts}, all of them. */
    private final Json value;

    private final @Nullable List<Json> parts;
    /** The array in which the key's bytes lie, from {@code from} up to {@code to}. */
    final byte[] bytes;

    final int from;
    final int to;

    /** Whether the bytes are the text, and can stand in a JSON string as they are. */
    final boolean plain;

    private final int hash;

    private Key(Json value, @Nullable List<Json> parts, byte[] bytes, boolean plain) {
        this(value, parts, bytes, 0, bytes.length, plain);
    }

    private Key(Json value, @Nullable List<Json> parts, byte[] bytes, int from, int to, boolean plain) {
        this.value = value;
        this.parts = parts;
        this.bytes = bytes;
        this.from = from;
        this.to = to;
        this.plain = plain;
        this.hash = JsonBytes.hash(bytes, from, to);
    }

    private static Key plain(Json value, int from, int to) {
        return value.bytes.length <= MAX_SHARED_BYTES
                ? new Key(value, null, value.bytes, from, to, true)
                : new Key(value, null, Arrays.copyOfRange(value.bytes, from, to), true);
    }

    /** The key that a string, number or boolean is; null for anything else. */
    public static @Nullable Key of(@Nullable Json value) {
        if (value == null) {
            return null;
        }
        if (value.isString()) {
            if (!value.escaped()) {
                return plain(value, value.start() + 1, value.end() - 1);
            }
            // Requoting gives each text one canonical form. Unlike UTF-8, it keeps unpaired surrogates distinct.
            byte[] quoted = Escapes.quote(value.text());
            return new Key(value, null, Arrays.copyOfRange(quoted, 1, quoted.length - 1), false);
        }
        return value.isNumber() || value.isBoolean() ? plain(value, value.start(), value.end()) : null;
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
            joined.write(part.bytes, part.from, part.length());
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
                ? new String(bytes, from, length(), UTF_8)
                : values().stream().map(Json::text).collect(Collectors.joining(","));
    }

    /** This key with each value that is a UUID in lower case. */
    public Key foldUuids() {
        for (int i = from; length() >= UUID_LENGTH && i < to; i++) {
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
        return Arrays.copyOfRange(bytes, from, to);
    }

    /** How many bytes {@link #toBytes} has. */
    public int length() {
        return to - from;
    }

    /** A copy that does not keep the document around it in memory. */
    public Key compact() {
        List<Json> all = values().stream().map(Json::compact).toList();
        return new Key(all.get(0), parts == null ? null : all, toBytes(), plain);
    }

    @Override
    public int compareTo(Key other) {
        return Arrays.compareUnsigned(bytes, from, to, other.bytes, other.from, other.to);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Key key && hash == key.hash && hasBytesOf(key));
    }

    private boolean hasBytesOf(Key other) {
        return length() == other.length() && JsonBytes.equal(bytes, from, other.bytes, other.from, length());
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return text();
    }
}
