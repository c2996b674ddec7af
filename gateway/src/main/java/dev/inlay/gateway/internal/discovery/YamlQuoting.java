package dev.inlay.gateway.internal.discovery;

import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Quotes and escapes text from a document or a response, so that it is safe as a YAML key, value or comment. */
public final class YamlQuoting {
    private static final Pattern PLAIN = Pattern.compile("(?!(null|Null|NULL)$)[A-Za-z0-9_/.][\\w/.-]*");
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{C}\\p{Zl}\\p{Zp}]");

    private YamlQuoting() {}

    /** Quotes a value. A dollar sign before a brace is doubled, so that it does not read an environment variable. */
    public static String value(String text) {
        return key(text.replace("${", "$${"));
    }

    /** Quotes a key, or a value in which {@code ${NAME}} is meant to read an environment variable. */
    public static String key(String text) {
        if (PLAIN.matcher(text).matches()) {
            return text;
        }
        String escaped = text.replace("\\", "\\\\").replace("\"", "\\\"");
        return '"'
                + UNPRINTABLE.matcher(escaped).replaceAll(found -> {
                    int point = found.group().codePointAt(0);
                    return point > 0xFFFF ? "\\\\U%08X".formatted(point) : "\\\\u%04X".formatted(point);
                })
                + '"';
    }

    public static String list(Collection<String> texts) {
        return texts.stream().map(YamlQuoting::value).collect(Collectors.joining(", ", "[", "]"));
    }

    /** A map on one line, of values that are YAML already. */
    public static String map(Map<String, String> values) {
        return values.entrySet().stream()
                .map(entry -> key(entry.getKey()) + ": " + entry.getValue())
                .collect(Collectors.joining(", ", "{", "}"));
    }

    /** Replaces control characters, so that the text can neither end a comment nor control a terminal. */
    public static String oneLine(String text) {
        return UNPRINTABLE.matcher(text).replaceAll(" ");
    }
}
