package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Request;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The options that a PostgREST client sets in its {@code Accept}, {@code Prefer} and {@code Range} headers.
 *
 * @param object whether to return one row as a bare object instead of a list
 * @param stripNulls whether to leave out the null members of rows
 * @param count whether to report the total number of rows in {@code Content-Range}
 */
record Preferences(
        boolean object,
        boolean stripNulls,
        boolean count,
        @Nullable RowRange range) {
    static final String OBJECT = "application/vnd.pgrst.object+json";

    private static final Pattern COUNT = Pattern.compile("(?i)(^|[,;\\s])count\\s*=\\s*(exact|planned|estimated)");

    /**
     * Reads the preferences, and replaces PostgREST's media types with plain JSON in the upstream {@code Accept}
     * header.
     *
     * @throws Problem if the caller accepts no JSON, or its range is backward
     */
    static Preferences take(Request request) {
        String header = request.header("Accept");
        AcceptHeader.MediaRange own = null;
        if (header != null && !header.equals("*/*") && !header.equals("application/json")) {
            AcceptHeader accept = AcceptHeader.parse(header);
            if (!accept.allowsJson()) {
                throw notAcceptable("'select' gives only rows in JSON");
            }
            own = accept.rowsType();
            if (own != null) {
                request.forwardHeader("Accept", accept.forService());
            }
        }
        return new Preferences(
                own != null && own.isObject(),
                own != null && own.parameters().contains("nulls=stripped"),
                wantsCount(request),
                request.isWrite() ? null : RowRange.parse(request.header("Range")));
    }

    static boolean wantsCount(Request request) {
        String prefer = request.header("Prefer");
        return prefer != null && COUNT.matcher(prefer).find();
    }

    static Problem notAcceptable(String why) {
        return PostgrestErrors.of(
                406, "PGRST107", "None of the media types in Accept is available", Json.string(why), null);
    }
}
