package dev.inlay.json;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** Quotes and escapes text as a JSON string, and decodes such a string. */
final class Escapes {
    private Escapes() {}

    static byte[] quote(String text) {
        StringBuilder out = new StringBuilder(text.length() + 2).append('"');
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            i += Character.charCount(point);
            if (point == '"' || point == '\\') {
                out.append('\\').append((char) point);
            } else if (point < 0x20 || (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE)) {
                out.append("\\u").append(HexFormat.of().toHexDigits((char) point));
            } else {
                out.appendCodePoint(point);
            }
        }
        return out.append('"').toString().getBytes(UTF_8);
    }

    /** Decodes the validated string whose first byte, after the opening quote, is at {@code from}. */
    static String unquote(byte[] bytes, int from) {
        StringBuilder out = new StringBuilder();
        int run = from;
        int i = from;
        while (bytes[i] != '"') {
            if (bytes[i] != '\\') {
                i++;
                continue;
            }
            out.append(new String(bytes, run, i - run, UTF_8));
            byte escape = bytes[i + 1];
            out.append(
                    switch (escape) {
                        case 'b' -> '\b';
                        case 'f' -> '\f';
                        case 'n' -> '\n';
                        case 'r' -> '\r';
                        case 't' -> '\t';
                        case 'u' -> (char) Integer.parseInt(new String(bytes, i + 2, 4, US_ASCII), 16);
                        default -> (char) escape;
                    });
            i += escape == 'u' ? 6 : 2;
            run = i;
        }
        return out.append(new String(bytes, run, i - run, UTF_8)).toString();
    }
}
