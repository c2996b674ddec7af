package dev.inlay.gateway.internal.console;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Hides what its name marks as a credential. The file's declared ones never get this far; this is for the others, such
 * as a key that was written into a lookup's URL, or a cookie that a service sets.
 */
final class CredentialMask {
    private static final String HIDDEN = "(hidden)";
    private static final Pattern NAME = Pattern.compile(
            "(?i)cookie|authorization|authentication-info|token|secret|password|signature|(api|access|app)[-_]?key");
    private static final Pattern PARAMETER = Pattern.compile("(?<=[?&])([\\w.-]++)=[^&\\s]*+");

    private CredentialMask() {}

    static String header(String name, String value) {
        return NAME.matcher(name).find() ? HIDDEN : value;
    }

    /** A text that holds a URL, less the values of such parameters. */
    static String inQuery(String text) {
        return PARAMETER
                .matcher(text)
                .replaceAll(parameter -> Matcher.quoteReplacement(
                        NAME.matcher(parameter.group(1)).find()
                                ? parameter.group(1) + "=" + HIDDEN
                                : parameter.group()));
    }
}
