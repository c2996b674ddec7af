package dev.inlay.select.internal.run;

import dev.inlay.spi.Request;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The options that a PostgREST client sets in its {@code Accept} and {@code Prefer} headers.
 *
 * @param object whether to return one row as a bare object instead of a list
 * @param count whether to report the total number of rows in {@code Content-Range}
 */
record Preferences(boolean object, boolean count) {
    static final String OBJECT = "application/vnd.pgrst.object+json";

    private static final Pattern OWN_TYPE =
            Pattern.compile("(?i)application/vnd\\.pgrst\\.(object|array)(\\+json)?[^,]*");
    private static final Pattern COUNT = Pattern.compile("(?i)(^|[,;\\s])count\\s*=\\s*(exact|planned|estimated)");

    /**
     * Reads the preferences, and replaces PostgREST's media types with plain JSON in the upstream {@code Accept}
     * header.
     */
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
