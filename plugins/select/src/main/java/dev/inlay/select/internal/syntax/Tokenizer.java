package dev.inlay.select.internal.syntax;

import dev.inlay.spi.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the text of one query parameter token by token, for all the parsers here. Its errors give the column of the
 * mistake.
 */
final class Tokenizer {
    private static final int MAX_BRACKETS = 64;
    private static final int MAX_QUOTED = 200;

    private final String what;
    private final String text;
    private int at;
    private int depth;

    Tokenizer(String what, String text) {
        this.what = what;
        this.text = text;
    }

    int position() {
        return at;
    }

    void resetTo(int position) {
        at = position;
    }

    boolean atEnd() {
        return at == text.length();
    }

    boolean lookingAt(String word) {
        return text.startsWith(word, at);
    }

    boolean take(String word) {
        boolean seen = lookingAt(word);
        at += seen ? word.length() : 0;
        return seen;
    }

    void expect(String word) {
        if (!take(word)) {
            throw unexpected("\"" + word + "\"");
        }
    }

    void expectEnd(String orElse) {
        if (!atEnd()) {
            throw unexpected(orElse + "end of input");
        }
    }

    Tokenizer skipSpace() {
        while (lookingAt(" ") || lookingAt("\t") || lookingAt("\n")) {
            at++;
        }
        return this;
    }

    /**
     * Reads a part in parentheses. Nesting is limited, which also limits the depth of every tree that is built from
     * the text.
     */
    <T> T bracketed(Supplier<T> inside) {
        expect("(");
        if (++depth > MAX_BRACKETS) {
            throw fault("brackets may nest " + MAX_BRACKETS + " deep, whatever max-depth is");
        }
        T read = inside.get();
        if (!skipSpace().take(")")) {
            throw unexpected("\",\" or \")\"");
        }
        depth--;
        return read;
    }

    /** Reads one or more of something, with commas between them. */
    <T> List<T> separated(Supplier<T> one) {
        List<T> all = new ArrayList<>();
        do {
            skipSpace();
            all.add(one.get());
        } while (skipSpace().take(","));
        return List.copyOf(all);
    }

    String takeWhile(IntPredicate wanted) {
        int from = at;
        while (!atEnd() && wanted.test(text.codePointAt(at))) {
            at += Character.charCount(text.codePointAt(at));
        }
        return text.substring(from, at);
    }

    /** Reads up to the next comma or closing parenthesis that is outside all quotes, braces and square brackets. */
    String balanced() {
        int from = at;
        int open = 0;
        while (!atEnd() && (open > 0 || !(lookingAt(",") || lookingAt(")")))) {
            if (!lookingAt("\"")) {
                char c = text.charAt(at++);
                open += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
            } else if (quoted() == null) {
                at = text.length();
            }
        }
        return text.substring(from, at);
    }

    /**
     * Reads double-quoted text with backslash escapes. If there is none or it is never closed, returns null and
     * consumes nothing.
     */
    @Nullable
    String quoted() {
        StringBuilder read = new StringBuilder();
        int i = at + 1;
        while (lookingAt("\"") && i < text.length()) {
            char c = text.charAt(i++);
            if (c == '"') {
                at = i;
                return read.toString();
            }
            read.append(c == '\\' && i < text.length() ? text.charAt(i++) : c);
        }
        return null;
    }

    /**
     * Reads a name, which is either quoted or made of letters, digits, {@code _}, {@code $}, {@code @}, inner spaces
     * and dashes.
     */
    String name() {
        return word(
                c -> Character.isLetterOrDigit(c)
                        || Character.getType(c) == Character.NON_SPACING_MARK
                        || "_$@ -".indexOf(c) >= 0,
                "a name");
    }

    /** Reads the JSON path arrows that follow a field's name. */
    Field field(String name) {
        List<Field.Arrow> arrows = new ArrayList<>();
        boolean asText = false;
        while (!asText && take("->")) {
            asText = take(">");
            boolean quoted = skipSpace().lookingAt("\"");
            String key = word(c -> "():.,>".indexOf(c) < 0, "a key or an index");
            arrows.add(new Field.Arrow(key, !quoted && key.matches("-?\\d{1,9}") ? Integer.valueOf(key) : null));
        }
        return new Field(name, List.copyOf(arrows), asText);
    }

    private String word(IntPredicate allowed, String expected) {
        if (skipSpace().lookingAt("\"")) {
            String quoted = quoted();
            if (quoted == null) {
                at = text.length();
                throw unexpected("a closing quote");
            }
            skipSpace();
            return quoted;
        }
        String word = takeWhile(c -> allowed.test(c) && !lookingAt("->")).strip();
        if (word.isEmpty()) {
            throw unexpected(expected);
        }
        return word;
    }

    Problem unexpected(String expected) {
        return fault("unexpected " + (atEnd() ? "end of input" : "\"" + Character.toString(text.codePointAt(at)) + "\"")
                + " expecting " + expected);
    }

    Problem fault(String details) {
        String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
        return PostgrestErrors.invalid(
                "\"failed to parse " + what + " (" + shown + ")\" (line 1, column " + (text.codePointCount(0, at) + 1)
                        + ")",
                details);
    }
}
