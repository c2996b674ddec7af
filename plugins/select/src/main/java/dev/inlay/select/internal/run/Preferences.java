package dev.inlay.select.internal.run;

import dev.inlay.spi.Request;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a PostgREST client asks for in its headers.
 *
 * @param object one row as a bare object, not a list
 * @param count the number of all rows, in {@code Content-Range}
 */
record Preferences(boolean object, boolean count) {
    static final String OBJECT = "application/vnd.pgrst.object+json";

    private static final Pattern OWN_TYPE =
            Pattern.compile("(?i)application/vnd\\.pgrst\\.(object|array)(\\+json)?[^,]*");
    private static final Pattern COUNT = Pattern.compile("(?i)(^|[,;\\s])count\\s*=\\s*(exact|planned|estimated)");

    /** Reads them, and has the service asked for plain JSON in place of PostgREST's own media types. */
    static Preferences take(Request request) {
        String accept = request.header("Accept");
        Matcher own =
                accept == null || accept.length() < "application/vnd.pgrst".length() ? null : OWN_TYPE.matcher(accept);
        boolean object = false;
        if (own != null && own.find()) {
            object = own.group(1).equalsIgnoreCase("object");
            request.forwardHeader("Accept", own.replaceAll("application/json"));
        }
        String prefer = request.header("Prefer");
        return new Preferences(object, prefer != null && COUNT.matcher(prefer).find());
    }
}
