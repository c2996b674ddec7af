package dev.inlay.internal.http;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A URL as a person types it: whole, without its scheme, or as a path with or without its first slash.
 *
 * @param host the host and port, or empty if none was typed
 * @param target the path and query, without any fragment
 */
public record TypedUrl(String host, String target) {
    /** Without a scheme, the first segment is a host only if it cannot well be meant as part of a path. */
    private static final Pattern HOST = Pattern.compile("(?i)https?://([^/?#]*)"
            + "|((?:localhost|[\\d.]{7,15}(?<=\\.\\d{1,3})|\\[[\\p{XDigit}:.]+])(?::\\d+)?|[\\w.-]+:\\d+)(?=[/?#]|$)"
            + "|([\\w.-]+\\.[a-z]{2,})(?=/)");

    public static TypedUrl of(String typed) {
        Matcher matcher = HOST.matcher(typed);
        boolean hasHost = matcher.lookingAt();
        String rest = typed.substring(hasHost ? matcher.end() : 0).replaceFirst("(?s)#.*", "");
        return new TypedUrl(
                hasHost ? matcher.group().replaceFirst("(?i)^https?://", "") : "",
                rest.startsWith("/") ? rest : "/" + rest);
    }
}
