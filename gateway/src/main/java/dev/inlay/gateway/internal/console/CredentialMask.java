package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.SecretMask;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Masks headers and query parameters whose names suggest a credential. {@link SecretMask} hides those of the routes
 * file. This covers the others, such as a key that the operator typed or a cookie that a service sets.
 */
final class CredentialMask {
    private static final Pattern NAME = Pattern.compile(
            "(?i)cookie|authorization|authentication-info|token|secret|password|signature|(api|access|app)[-_]?key");
    private static final Pattern PARAMETER = Pattern.compile("(?<=[?&])([\\w.-]++)=[^&\\s]*+");

    private CredentialMask() {}

    static String header(String name, String value) {
        return NAME.matcher(name).find() ? SecretMask.HIDDEN : value;
    }

    /** Masks the values of such query parameters in a text that contains a URL. */
    static String inQuery(String text) {
        return PARAMETER
                .matcher(text)
                .replaceAll(parameter -> Matcher.quoteReplacement(
                        NAME.matcher(parameter.group(1)).find()
                                ? parameter.group(1) + "=" + SecretMask.HIDDEN
                                : parameter.group()));
    }
}
