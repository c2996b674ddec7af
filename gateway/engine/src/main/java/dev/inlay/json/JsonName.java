package dev.inlay.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A member's name, encoded once so that it is found and written as bytes. */
public final class JsonName {
    final byte[] utf8;
    final byte[] quoted;
    /** Whether the name can stand in JSON with no escape, and so can be compared with raw bytes. */
    final boolean plain;

    /** The name's first eight bytes as they stand in a document, the closing quote among them; and which those are. */
    final long head;

    final long headMask;

    private final String text;

    private JsonName(String text) {
        this.text = text;
        this.utf8 = text.getBytes(UTF_8);
        this.quoted = Escapes.quote(text);
        this.plain = quoted.length == utf8.length + 2;
        this.head = (long) JsonTokens.LONGS.get(Arrays.copyOfRange(quoted, 1, 1 + Long.BYTES), 0);
        this.headMask = -1L >>> (Byte.SIZE * Math.max(0, Long.BYTES - (quoted.length - 1)));
    }

    /** The name with this text. */
    public static JsonName of(String text) {
        return new JsonName(text);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JsonName name && text.equals(name.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public String toString() {
        return text;
    }
}
