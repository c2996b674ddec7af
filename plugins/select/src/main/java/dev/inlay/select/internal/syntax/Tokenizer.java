package dev.inlay.select.internal.syntax;

import dev.inlay.spi.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A place in the text of one parameter, with the words that all its grammars share. A fault says where it is. */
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

    void backTo(int position) {
        at = position;
    }

    boolean atEnd() {
        return at == text.length();
    }

    boolean sees(String word) {
        return text.startsWith(word, at);
    }

    boolean take(String word) {
        boolean seen = sees(word);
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
        while (sees(" ") || sees("\t") || sees("\n")) {
            at++;
        }
        return this;
    }

    /** Reads a bracketed part. Their depth is bounded, and with it that of every tree made from the text. */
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

    /** Text in double quotes, in which a backslash escapes; null, having read nothing, if there is none or it never ends. */
    @Nullable
    String quoted() {
        StringBuilder read = new StringBuilder();
        int i = at + 1;
        while (sees("\"") && i < text.length()) {
            char c = text.charAt(i++);
            if (c == '"') {
                at = i;
                return read.toString();
            }
            read.append(c == '\\' && i < text.length() ? text.charAt(i++) : c);
        }
        return null;
    }

    /** A name: quoted, or letters, digits, {@code _}, {@code $}, {@code @}, inner spaces and dashes. */
    String name() {
        return word(
                c -> Character.isLetterOrDigit(c)
                        || Character.getType(c) == Character.NON_SPACING_MARK
                        || "_$@ -".indexOf(c) >= 0,
                "a name");
    }

    /** A name with its arrows. */
    Field field(String name) {
        List<Field.Arrow> arrows = new ArrayList<>();
        boolean asText = false;
        while (!asText && take("->")) {
            asText = take(">");
            boolean quoted = skipSpace().sees("\"");
            String key = word(c -> "():.,>".indexOf(c) < 0, "a key or an index");
            arrows.add(new Field.Arrow(key, !quoted && key.matches("-?\\d{1,9}") ? Integer.valueOf(key) : null));
        }
        return new Field(name, List.copyOf(arrows), asText);
    }

    private String word(IntPredicate allowed, String expected) {
        if (skipSpace().sees("\"")) {
            String quoted = quoted();
            if (quoted == null) {
                at = text.length();
                throw unexpected("a closing quote");
            }
            skipSpace();
            return quoted;
        }
        String word = takeWhile(c -> allowed.test(c) && !sees("->")).strip();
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
