package dev.inlay.internal.config;

import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Substitutes {@code ${NAME}} and {@code ${NAME:default}} from the environment. It runs after YAML parsing, so a
 * variable's text cannot change the file's structure.
 */
final class Variables {
    private static final Pattern OPENING = Pattern.compile("\\$?\\$\\{");
    private static final Pattern INSIDE = Pattern.compile("(?s)([A-Za-z_][\\w.-]*)(?::(.*))?");

    private Variables() {}

    /**
     * Returns the substituted text, or reports an error and returns null if a variable is unset or malformed. A doubled
     * dollar sign escapes a variable.
     */
    static @Nullable String fill(String text, SourceFile source, int line) {
        BitSet substituted = new BitSet(0);
        String filled = fill(text, source, line, substituted);
        if (filled != null) {
            source.secrets().learn(filled, substituted);
        }
        return filled;
    }

    private static @Nullable String fill(String text, SourceFile source, int line, BitSet substituted) {
        Matcher opening = OPENING.matcher(text);
        StringBuilder filled = new StringBuilder();
        boolean complete = true;
        int at = 0;
        while (opening.find(at)) {
            filled.append(text, at, opening.start());
            at = opening.end();
            if (opening.group().startsWith("$$")) {
                filled.append("${");
                continue;
            }
            int end = closingBrace(text, at);
            Matcher variable = INSIDE.matcher(end < 0 ? "" : text.substring(at, end));
            if (!variable.matches()) {
                source.fault(line, "a variable is ${NAME} or ${NAME:default}; write $${ for the text ${ itself");
                return null;
            }
            String value = value(variable.group(1), variable.group(2), source, line);
            complete &= value != null;
            int start = filled.length();
            filled.append(value);
            substituted.set(start, filled.length());
            at = end + 1;
        }
        return complete ? filled.append(text, at, text.length()).toString() : null;
    }

    private static @Nullable String value(String name, @Nullable String fallback, SourceFile source, int line) {
        String value = source.variable(name);
        if (value == null && fallback == null) {
            source.fault(line, "the variable " + name + " is not set, and has no default");
        }
        return value == null && fallback != null ? fill(fallback, source, line, new BitSet(0)) : value;
    }

    /** A default may hold braces of its own: a template's, or another variable's. */
    private static int closingBrace(String text, int from) {
        int depth = 1;
        for (int i = from; i < text.length(); i++) {
            depth += text.charAt(i) == '{' ? 1 : text.charAt(i) == '}' ? -1 : 0;
            if (depth == 0) {
                return i;
            }
        }
        return -1;
    }
}
