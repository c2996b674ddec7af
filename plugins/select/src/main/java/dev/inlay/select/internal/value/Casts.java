package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.select.internal.syntax.SelectItem;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Implements {@code ::type} casts as PostgreSQL does, except that a value which cannot be cast becomes null. */
public final class Casts {
    private static final Json TRUE = Json.parse("true");
    private static final Json FALSE = Json.parse("false");
    private static final Pattern WHOLE = Pattern.compile("[-+]?\\d+");
    private static final Pattern JSON_NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");
    private static final int BIGINT_DIGITS = 19;

    private Casts() {}

    /** Casts a value. If {@code isJson} is set, a string is already a JSON value and is not parsed as JSON text. */
    public static @Nullable Json cast(Json value, SelectItem.Type type, boolean isJson) {
        return switch (type) {
            case TEXT -> text(value);
            case INT -> whole(value);
            case NUMERIC -> numeric(value);
            case BOOLEAN -> truth(value);
            case JSON -> value.isString() && !isJson ? parsed(value.text()) : value;
        };
    }

    static Json text(Json value) {
        return value.isString() ? value : Json.string(value.toString());
    }

    private static @Nullable Json whole(Json value) {
        if (value.isBoolean()) {
            return Json.parse(value.equals(TRUE) ? "1" : "0");
        }
        String text = value.text().strip();
        BigDecimal number =
                value.isNumber() || (value.isString() && WHOLE.matcher(text).matches())
                        ? JsonValues.decimal(text)
                        : null;
        // The number of integer digits is checked first, so that 1e999999999 is never written out.
        long digits = number == null ? 0 : (long) number.precision() - number.scale();
        if (number == null || (digits > BIGINT_DIGITS && number.signum() != 0)) {
            return null;
        }
        return Json.parse(
                digits < 0 || number.signum() == 0
                        ? "0"
                        : number.setScale(0, RoundingMode.HALF_UP).toPlainString());
    }

    private static @Nullable Json numeric(Json value) {
        if (!value.isString()) {
            return value.isNumber() ? value : null;
        }
        String text = value.text().strip();
        BigDecimal number = JsonValues.decimal(text);
        return number == null ? null : Json.parse(JSON_NUMBER.matcher(text).matches() ? text : number.toString());
    }

    private static @Nullable Json truth(Json value) {
        if (value.isNumber()) {
            BigDecimal number = WHOLE.matcher(value.text()).matches() ? JsonValues.decimal(value.text()) : null;
            return number == null ? null : number.signum() == 0 ? FALSE : TRUE;
        }
        return switch (value.text().strip().toLowerCase(Locale.ROOT)) {
            case "true", "t", "yes", "y", "on", "1" -> TRUE;
            case "false", "f", "no", "n", "off", "0" -> FALSE;
            default -> null;
        };
    }

    private static @Nullable Json parsed(String text) {
        try {
            return Json.parse(text);
        } catch (MalformedJsonException notJson) {
            return null;
        }
    }
}
