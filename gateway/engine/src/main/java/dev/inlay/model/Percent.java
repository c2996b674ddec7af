package dev.inlay.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** Percent-encoding, in UTF-8. */
public final class Percent {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    /** This is a table because the processor cannot predict comparisons on the characters of random ids. */
    private static final boolean[] UNRESERVED = new boolean[128];

    static {
        for (char c = 0; c < UNRESERVED.length; c++) {
            UNRESERVED[c] = Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0;
        }
    }

    private Percent() {}

    /** Encodes text so that it cannot change the shape of a URL. Only unreserved characters and {@code :} stay. */
    public static String encode(String text) {
        return encode(text, ":");
    }

    /** Encodes what no URL may hold, and leaves delimiters and escapes as they are. */
    public static String encodeIllegal(String url) {
        return encode(url, ":/?#[]@!$&'()*+,;=%");
    }

    /** Decodes escapes. A broken one stays as it is. */
    public static String decode(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        byte[] bytes = text.getBytes(UTF_8);
        int size = 0;
        int i = 0;
        while (i < bytes.length) {
            if (bytes[i] == '%'
                    && i + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[i + 1])
                    && HexFormat.isHexDigit(bytes[i + 2])) {
                bytes[size++] =
                        (byte) (HexFormat.fromHexDigit(bytes[i + 1]) << 4 | HexFormat.fromHexDigit(bytes[i + 2]));
                i += 3;
            } else {
                bytes[size++] = bytes[i++];
            }
        }
        return new String(bytes, 0, size, UTF_8);
    }

    /** Whether a character means the same in a URL, encoded or not. */
    public static boolean isUnreserved(int c) {
        return c >= 0 && c < UNRESERVED.length && UNRESERVED[c];
    }

    private static String encode(String text, String kept) {
        int plain = 0;
        while (plain < text.length() && (isUnreserved(text.charAt(plain)) || kept.indexOf(text.charAt(plain)) >= 0)) {
            plain++;
        }
        if (plain == text.length()) {
            return text;
        }
        StringBuilder out = new StringBuilder(text.length() + 16).append(text, 0, plain);
        for (byte b : text.substring(plain).getBytes(UTF_8)) {
            if (isUnreserved(b) || kept.indexOf(b) >= 0) {
                out.append((char) b);
            } else {
                out.append('%').append(HEX.toHexDigits(b));
            }
        }
        return out.toString();
    }
}
