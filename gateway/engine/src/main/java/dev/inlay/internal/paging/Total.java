package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import io.vertx.core.MultiMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The envelope key {@code total}: where a page has the count of all the list's rows. An exact count in the body is
 * {@link Envelope#total} alone, and any other form is in the envelope's extensions.
 *
 * @param path where the body has it, unless it is in a header
 * @param exact false for an estimate
 */
public record Total(@Nullable JsonPath path, @Nullable String header, boolean exact) {
    /** The count of a page that gives none. */
    public static final long UNKNOWN = -1;

    private static final Total NONE = new Total(null, null, true);
    private static final Pattern NUMBER = Pattern.compile("\\d{1,30}(\\.0{1,30})?([eE]\\+?\\d{1,2})?");

    public static Total of(Envelope envelope) {
        Total declared = envelope.extensions().get(Total.class);
        if (declared != null) {
            return declared;
        }
        return envelope.total() == null ? NONE : new Total(envelope.total(), null, true);
    }

    /** The count that a page gives, exact or not, or {@link #UNKNOWN} if it is missing, negative or no number. */
    public long in(MultiMap headers, Json body) {
        if (header != null) {
            String value = headers.get(header);
            return value == null
                    ? UNKNOWN
                    : count(isInContentRange() ? value.substring(value.indexOf('/') + 1) : value);
        }
        Json value = path == null ? null : path.get(body);
        return value != null && (value.isNumber() || value.isString()) ? count(value.text()) : UNKNOWN;
    }

    boolean isInContentRange() {
        return "Content-Range".equalsIgnoreCase(header);
    }

    private static long count(String text) {
        return NUMBER.matcher(text.strip()).matches() ? (long) Double.parseDouble(text) : UNKNOWN;
    }
}
