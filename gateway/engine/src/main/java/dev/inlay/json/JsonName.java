package dev.inlay.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/** A member's name, encoded once so that it is found and written as bytes. */
public final class JsonName {
    final byte[] utf8;
    final byte[] quoted;
    /** Its tag in a {@link NameCode}; none if the name is long, or needs an escape. */
    final int tag;

    private final String text;

    private JsonName(String text) {
        this.text = text;
        this.utf8 = text.getBytes(UTF_8);
        this.quoted = Escapes.quote(text);
        this.tag = quoted.length == utf8.length + 2 ? NameCode.tag(utf8, 0, utf8.length) : NameCode.NONE;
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
