package dev.inlay.select.internal.value;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decodes and compares JSON values for filtering and sorting. A scalar becomes a Long, BigDecimal, String or Boolean.
 * Any other value stays JSON and has no order.
 */
public final class JsonValues {
    /** Limits the length of a number, because parsing one takes quadratic time. */
    private static final int LONGEST_NUMBER = 1000;

    private static final int LONG_DIGITS = 18;
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d{1,9})?");

    private JsonValues() {}

    public static Object decode(Json value) {
        if (value.isString()) {
            return value.text();
        }
        if (value.isBoolean()) {
            return value.length() == "true".length();
        }
        return value.isNumber() ? requireNonNullElse(number(value.text()), value) : value;
    }

    /** Parses a number, as a Long where possible, so that equal numbers are equal objects. */
    static @Nullable Object number(String text) {
        int first = text.startsWith("-") ? 1 : 0;
        int digit = first;
        while (digit < text.length() && text.charAt(digit) >= '0' && text.charAt(digit) <= '9') {
            digit++;
        }
        if (digit == text.length() && digit > first && digit - first <= LONG_DIGITS) {
            return Long.valueOf(text);
        }
        BigDecimal exact = decimal(text);
        BigDecimal stripped = exact == null ? null : exact.stripTrailingZeros();
        if (stripped != null
                && stripped.scale() <= 0
                && (long) stripped.precision() - stripped.scale() <= LONG_DIGITS) {
            return stripped.longValue();
        }
        return stripped;
    }

    static @Nullable BigDecimal decimal(String text) {
        return text.length() <= LONGEST_NUMBER && NUMBER.matcher(text).matches() ? new BigDecimal(text) : null;
    }

    /** Orders values by type, as PostgreSQL's jsonb does, and then by value. Arrays and objects compare as equal. */
    public static int compare(Object a, Object b) {
        if (a instanceof Long x && b instanceof Long y) {
            return Long.compare(x, y);
        }
        if (a instanceof String x && b instanceof String y) {
            return byCodePoint(x, y);
        }
        if (a instanceof Number x && b instanceof Number y) {
            return exact(x).compareTo(exact(y));
        }
        return a instanceof Boolean x && b instanceof Boolean y
                ? Boolean.compare(x, y)
                : Integer.compare(rank(a), rank(b));
    }

    private static BigDecimal exact(Number number) {
        return number instanceof BigDecimal decimal ? decimal : BigDecimal.valueOf(number.longValue());
    }

    private static int rank(Object value) {
        return value instanceof String ? 0 : value instanceof Number ? 1 : value instanceof Boolean ? 2 : 3;
    }

    private static int byCodePoint(String a, String b) {
        for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
            char x = a.charAt(i);
            char y = b.charAt(i);
            if (x != y) {
                // A surrogate belongs to a code point above U+FFFF, so it sorts after every other char.
                return Character.isSurrogate(x) == Character.isSurrogate(y) ? x - y : Character.isSurrogate(x) ? 1 : -1;
            }
        }
        return a.length() - b.length();
    }
}
