package dev.inlay.json;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A streaming JSON writer that appends to a growing byte array and inserts the commas. */
public final class JsonWriter {
    private static final int MAX_SIZE = Integer.MAX_VALUE - 16;

    private final LongConsumer memoryAccount;
    private byte[] bytes;
    private int size;
    private boolean afterValue;

    /** Creates a writer for a small value, with no memory accounting. */
    public JsonWriter() {
        this(128, size -> {});
    }

    /** Creates a writer that reports each allocation to {@code memoryAccount}, which may throw to refuse it. */
    public JsonWriter(int capacity, LongConsumer memoryAccount) {
        this(allocate(capacity, memoryAccount), memoryAccount);
    }

    /**
     * Creates a writer that starts in the given array and reports growth to {@code memoryAccount}. Nothing else may use
     * the array while the writer or its {@link #view} is in use.
     */
    public JsonWriter(byte[] start, LongConsumer memoryAccount) {
        this.memoryAccount = memoryAccount;
        this.bytes = start;
    }

    private static byte[] allocate(int capacity, LongConsumer memoryAccount) {
        memoryAccount.accept(capacity);
        return new byte[capacity];
    }

    /** Opens an object. */
    public JsonWriter beginObject() {
        return open('{');
    }

    /** Closes an object. */
    public JsonWriter endObject() {
        return close('}');
    }

    /** Opens an array. */
    public JsonWriter beginArray() {
        return open('[');
    }

    /** Closes an array. */
    public JsonWriter endArray() {
        return close(']');
    }

    /** Writes a member's name. */
    public JsonWriter name(JsonName name) {
        token(name.quoted, 0, name.quoted.length);
        return colon();
    }

    /** Writes a member's name. */
    public JsonWriter name(String name) {
        return value(name).colon();
    }

    /** Writes a value's {@linkplain Json#text text} as a member's name. */
    public JsonWriter name(Json text) {
        return text.isString() ? value(text).colon() : name(text.text());
    }

    /** Writes the text of a key's first value as a member's name. */
    public JsonWriter name(Key key) {
        if (!key.plain) {
            return name(key.values().get(0));
        }
        open('"').copy(key.bytes, key.from, key.to);
        return close('"').colon();
    }

    /** Copies a member of some object: its name and its value. */
    public JsonWriter member(Json member) {
        if (member.nameStart() == 0) {
            throw new IllegalArgumentException("the value is no member of an object");
        }
        token(member.bytes, member.nameStart() - 1, member.end());
        return this;
    }

    /** Writes a value, or {@code null}. */
    public JsonWriter value(@Nullable JsonContent content) {
        (content == null ? Json.NULL : content).writeTo(this);
        return this;
    }

    /** Writes a string, or {@code null}. */
    public JsonWriter value(@Nullable String text) {
        if (text == null) {
            return value(Json.NULL);
        }
        byte[] quoted = Escapes.quote(text);
        token(quoted, 0, quoted.length);
        return this;
    }

    /** Writes a number. */
    public JsonWriter value(long number) {
        byte[] digits = Long.toString(number).getBytes(US_ASCII);
        token(digits, 0, digits.length);
        return this;
    }

    /** Writes once more the value that was written between two earlier {@linkplain #size sizes}. */
    public JsonWriter again(int from, int to) {
        Objects.checkFromToIndex(from, to, size);
        token(bytes, bytes[from] == ',' ? from + 1 : from, to);
        return this;
    }

    /** How many bytes have been written. */
    public int size() {
        return size;
    }

    /** What has been written, without a copy. */
    public ByteBuffer view() {
        return ByteBuffer.wrap(bytes, 0, size);
    }

    /** A copy of what has been written. */
    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    /** Writes bytes that make a whole value, after a comma if one is due. */
    void token(byte[] source, int from, int to) {
        separate();
        copy(source, from, to);
        afterValue = true;
    }

    void separate() {
        if (afterValue) {
            put(',');
            afterValue = false;
        }
    }

    void afterValue(boolean after) {
        afterValue = after;
    }

    void copy(byte[] source, int from, int to) {
        int length = to - from;
        if (length > bytes.length - size) {
            grow(length);
        }
        System.arraycopy(source, from, bytes, size, length);
        size += length;
    }

    private JsonWriter open(char bracket) {
        separate();
        put(bracket);
        return this;
    }

    private JsonWriter close(char bracket) {
        put(bracket);
        afterValue = true;
        return this;
    }

    private JsonWriter colon() {
        put(':');
        afterValue = false;
        return this;
    }

    private void put(char c) {
        if (size == bytes.length) {
            grow(1);
        }
        bytes[size++] = (byte) c;
    }

    private void grow(int more) {
        long needed = (long) size + more;
        long wanted = Math.max(needed, Math.min(Math.max(needed + needed / 8, bytes.length * 3L / 2) + 64, MAX_SIZE));
        memoryAccount.accept(wanted - bytes.length);
        bytes = Arrays.copyOf(bytes, Math.toIntExact(wanted));
    }
}
