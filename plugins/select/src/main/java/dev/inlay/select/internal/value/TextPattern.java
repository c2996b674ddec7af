package dev.inlay.select.internal.value;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import java.util.Locale;
import java.util.function.Predicate;

/**
 * A compiled {@code like} or {@code match} pattern from a caller's filter. Matching takes linear time.
 *
 * @param size its parts, which count toward the limit of a request
 */
record TextPattern(Predicate<String> matcher, long stepsPerCharacter, long size) {
    private static final int MAX_SIZE = 4000;
    private static final int MAX_DEPTH = 64;
    private static final int PARTS_PER_UNICODE_CLASS = 100;
    private static final int FOLDED_CHARACTERS_PER_PART = 64;

    /** No later character has a case. */
    private static final int LAST_CASED = 0x1E943;

    private static final Pattern INLINE_FLAG = Pattern.compile("\\(\\?[msU-]*i");

    /** {@code *} and {@code %} are any text, {@code _} is one character, and a backslash escapes. */
    static TextPattern like(String pattern, boolean ignoreCase) {
        if (pattern.indexOf('_') < 0 && pattern.indexOf('\\') < 0) {
            String[] pieces = (ignoreCase ? fold(pattern) : pattern).split("[*%]", -1);
            int steps = 1 + pattern.length() / 16;
            return new TextPattern(text -> holdsInOrder(ignoreCase ? fold(text) : text, pieces), steps, steps);
        }
        StringBuilder regex = new StringBuilder("\\A");
        boolean escaped = false;
        for (int c : pattern.codePoints().toArray()) {
            if (escaped || "*%_\\".indexOf(c) < 0) {
                regex.append(Pattern.quote(Character.toString(c)));
            } else if (c != '\\') {
                regex.append(c == '_' ? "." : ".*");
            }
            escaped = !escaped && c == '\\';
        }
        String whole = regex.append(escaped ? "\\\\" : "").append("\\z").toString();
        return compile(ignoreCase ? foldable(whole) : whole, ignoreCase);
    }

    /** Compiles a regex that may match anywhere in the text. */
    static TextPattern regex(String regex, boolean ignoreCase) {
        if ((ignoreCase || INLINE_FLAG.matcher(regex).find()) && mayHoldUnfoldable(regex)) {
            throw PostgrestErrors.invalid(
                    "A pattern cannot be matched without case",
                    "it may not hold \\x{...}, or U+1C80 to U+1C88, alone or in a range");
        }
        return compile(regex, ignoreCase);
    }

    /** RE2/J never finishes folding the case of these nine old Cyrillic letters. */
    private static boolean isUnfoldable(int c) {
        return c >= 0x1C80 && c <= 0x1C88;
    }

    private static boolean mayHoldUnfoldable(String regex) {
        for (int i = 0; i < regex.length(); i++) {
            boolean range = regex.charAt(i) == '-' && i > 0 && i + 1 < regex.length();
            int last =
                    range ? regex.charAt(Math.min(regex.length() - 1, regex.charAt(i + 1) == '\\' ? i + 2 : i + 1)) : 0;
            if (isUnfoldable(regex.charAt(i)) || (range && regex.charAt(i - 1) <= 0x1C88 && last >= 0x1C80)) {
                return true;
            }
        }
        return regex.contains("\\x{");
    }

    /** Replaces the letters that RE2/J cannot fold with their capitals, which it can. */
    private static String foldable(String text) {
        char[] chars = text.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            chars[i] = isUnfoldable(chars[i]) ? Character.toUpperCase(chars[i]) : chars[i];
        }
        return new String(chars);
    }

    private static TextPattern compile(String regex, boolean ignoreCase) {
        boolean folds = ignoreCase || INLINE_FLAG.matcher(regex).find();
        long classParts = classParts(regex, folds);
        if (size(regex) + classParts > MAX_SIZE) {
            throw PostgrestErrors.invalid(
                    "A pattern is too large",
                    "with its repeats written out, it may have " + MAX_SIZE + " parts, in " + MAX_DEPTH
                            + " levels of brackets");
        }
        try {
            Pattern pattern = Pattern.compile(regex, Pattern.DOTALL | (ignoreCase ? Pattern.CASE_INSENSITIVE : 0));

            return new TextPattern(
                    text -> pattern.matcher(folds ? foldable(text) : text).find(),
                    pattern.programSize(),
                    pattern.programSize() + classParts);
        } catch (PatternSyntaxException broken) {
            throw PostgrestErrors.invalid(
                    "A pattern is no valid RE2 regex", broken.getDescription() + ": " + broken.getPattern());
        }
    }

    boolean matches(String text, WorkBudget budget) {
        budget.spend(stepsPerCharacter * (text.length() + 1));
        return matcher.test(text);
    }

    private static String fold(String text) {
        return text.toLowerCase(Locale.ROOT).replace('ς', 'σ');
    }

    /**
     * Returns whether the text starts with the first piece, ends with the last, and has the others in order. Taking
     * the earliest occurrence of each never misses a match.
     */
    private static boolean holdsInOrder(String text, String[] pieces) {
        if (pieces.length == 1 || !text.startsWith(pieces[0])) {
            return pieces.length == 1 && text.equals(pieces[0]);
        }
        int at = pieces[0].length();
        for (int i = 1; i < pieces.length - 1; i++) {
            int found = text.indexOf(pieces[i], at);
            if (found < 0) {
                return false;
            }
            at = found + pieces[i].length();
        }
        String last = pieces[pieces.length - 1];
        return text.length() - at >= last.length() && text.endsWith(last);
    }

    /**
     * Returns an upper bound on the size of the program that RE2/J would build. RE2/J has no limit of its own and
     * expands repeats, so {@code ((a{1000}){1000}){1000}} fills the heap. Brackets can appear inside character classes
     * and quotes, so they are not paired up here. Instead, a repeat after a closing bracket or another repeat
     * multiplies the whole size so far.
     */
    private static long size(String regex) {
        long size = 0;
        int depth = 0;
        for (int i = 0; i < regex.length() && size <= MAX_SIZE; i++) {
            char c = regex.charAt(i);
            depth = Math.max(0, depth + (c == '(' ? 1 : c == ')' ? -1 : 0));
            long times = c == '{' && i > 0 ? repeats(regex, i) : 1;
            boolean ofMany = i > 0 && ")}*+?E".indexOf(regex.charAt(i - 1)) >= 0;
            size = depth > MAX_DEPTH ? MAX_SIZE + 1 : ofMany && times > 1 ? size * times : size + times;
        }
        return size;
    }

    /**
     * What the regex's character classes cost to compile, in parts. Each is one instruction, but RE2/J copies a table
     * for a Unicode class, and folds the case of a range one character at a time.
     */
    private static long classParts(String regex, boolean folds) {
        int[] chars = regex.codePoints().toArray();
        long parts = 0;
        for (int i = 0; i + 1 < chars.length; i++) {
            if (chars[i] == '\\' && (chars[i + 1] == 'p' || chars[i + 1] == 'P')) {
                parts += PARTS_PER_UNICODE_CLASS;
            } else if (folds && i > 0 && chars[i] == '-') {
                int last = chars[Math.min(chars.length - 1, chars[i + 1] == '\\' ? i + 2 : i + 1)];
                parts += Math.max(0, Math.min(last, LAST_CASED) - chars[i - 1]) / FOLDED_CHARACTERS_PER_PART;
            }
        }
        return parts;
    }

    private static long repeats(String regex, int brace) {
        long most = 1;
        long number = 0;
        for (int i = brace + 1;
                i < regex.length() && (regex.charAt(i) == ',' || Character.isDigit(regex.charAt(i)));
                i++) {
            number = regex.charAt(i) == ','
                    ? 0
                    : Math.min(MAX_SIZE + 1, number * 10 + Character.digit(regex.charAt(i), 10));
            most = Math.max(most, number);
        }
        return most;
    }
}
