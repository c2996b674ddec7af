package dev.inlay.internal.http;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses common HTTP headers, and copies the end-to-end ones across the gateway. */
public final class Headers {
    private static final List<String> HOP_BY_HOP = List.of(
            "connection",
            "keep-alive",
            "proxy-authenticate",
            "proxy-authorization",
            "proxy-connection",
            "te",
            "trailer",
            "transfer-encoding",
            "upgrade",
            "http2-settings");
    /** Bit n is set if a hop-by-hop name has n characters, which spares most names any comparison. */
    private static final long HOP_BY_HOP_LENGTHS =
            HOP_BY_HOP.stream().mapToLong(name -> 1L << name.length()).reduce(0, (a, b) -> a | b);

    private Headers() {}

    /** Copies all but the hop-by-hop headers, and those that {@code Connection} names. */
    public static void copyEndToEnd(MultiMap from, MultiMap to) {
        String connection = joined(from, HttpHeaders.CONNECTION);
        List<String> named =
                connection == null || connection.equalsIgnoreCase("keep-alive") ? List.of() : tokens(connection);
        from.forEach((name, value) -> {
            if (!isHopByHop(name) && (named.isEmpty() || !named.contains(name.toLowerCase(Locale.ROOT)))) {
                to.add(name, value);
            }
        });
    }

    private static boolean isHopByHop(String name) {
        if ((HOP_BY_HOP_LENGTHS >>> name.length() & 1) != 0) {
            for (String hop : HOP_BY_HOP) {
                if (hop.equalsIgnoreCase(name)) {
                    return true;
                }
            }
        }
        return name.startsWith(":");
    }

    /** All of a header's values, joined by commas. */
    public static @Nullable String joined(MultiMap headers, CharSequence name) {
        if (!headers.contains(name)) {
            return null;
        }
        List<String> values = headers.getAll(name);
        return values.size() == 1 ? values.get(0) : String.join(", ", values);
    }

    /** A header's values as HTTP/1.1 sends them: HTTP/2 may split cookies, which belong in one line. */
    public static List<String> values(MultiMap headers, String name) {
        List<String> values = headers.getAll(name);
        return values.size() > 1 && name.equalsIgnoreCase("Cookie") ? List.of(String.join("; ", values)) : values;
    }

    /** The items of a comma-separated value, in lower case. */
    public static List<String> tokens(@Nullable String value) {
        if (value == null) {
            return List.of();
        }
        List<String> tokens = new ArrayList<>(2);
        for (String token : value.split(",", -1)) {
            if (!token.isBlank()) {
                tokens.add(token.strip().toLowerCase(Locale.ROOT));
            }
        }
        return tokens;
    }

    public static boolean hasToken(MultiMap headers, CharSequence name, String token) {
        String value = joined(headers, name);
        return value != null
                && (value.indexOf(',') < 0
                        ? value.strip().equalsIgnoreCase(token)
                        : tokens(value).contains(token));
    }

    public static boolean expectsContinue(MultiMap headers) {
        return hasToken(headers, HttpHeaders.EXPECT, "100-continue");
    }

    /** {@code Content-Type} less its parameters, in lower case; empty if there is none. */
    public static String mediaType(MultiMap headers) {
        String type = requireNonNullElse(headers.get(HttpHeaders.CONTENT_TYPE), "");
        int parameters = type.indexOf(';');
        return (parameters < 0 ? type : type.substring(0, parameters)).strip().toLowerCase(Locale.ROOT);
    }

    public static boolean isJson(MultiMap headers) {
        String type = mediaType(headers);
        return type.equals("application/json") || type.endsWith("+json");
    }

    /** {@code Content-Length}, or -1. */
    public static long length(MultiMap headers) {
        String length = headers.get(HttpHeaders.CONTENT_LENGTH);
        try {
            return length == null ? -1 : Long.parseLong(length);
        } catch (NumberFormatException broken) {
            return -1;
        }
    }

    /** Sets each of these over what is there; each line of a value is a header, so an empty one removes. */
    public static void override(MultiMap headers, Map<String, String> overrides) {
        overrides.forEach((name, value) -> {
            headers.remove(name);
            value.lines().forEach(line -> headers.add(name, line));
        });
    }

    /** Whether the {@link #tokens} of an {@code Accept-Encoding} take a coding. */
    public static boolean accepts(List<String> acceptEncoding, String coding) {
        boolean byStar = false;
        for (String token : acceptEncoding) {
            int parameters = token.indexOf(';');
            String name = (parameters < 0 ? token : token.substring(0, parameters)).strip();
            boolean wanted =
                    parameters < 0 || !token.substring(parameters + 1).strip().matches("q *= *0(\\.0*)?");
            if (name.equals(coding)) {
                return wanted;
            }
            byStar |= wanted && name.equals("*");
        }
        return byStar;
    }
}
