package dev.inlay.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Normalises paths, so that what is matched is what a service gets. */
public final class Paths {
    private Paths() {}

    /**
     * Decodes unreserved escapes, removes dot segments as RFC 3986 does, and then merges slashes. {@code %2F} stays encoded.
     *
     * @return null for a broken escape, or a segment that starts with {@code ..;}, which some servers read as {@code ..}
     */
    public static @Nullable String normalise(String path) {
        if (path.indexOf('%') < 0 && !path.contains("//") && !path.contains("/.")) {
            return path;
        }
        String decoded = decodeUnreserved(path);
        if (decoded == null) {
            return null;
        }
        Deque<String> kept = new ArrayDeque<>();
        boolean directory = false;
        for (String segment : decoded.substring(1).split("/", -1)) {
            if (segment.startsWith("..;")) {
                return null;
            }
            directory = Template.movesPath(segment);
            if (segment.equals("..")) {
                kept.pollLast();
            } else if (!segment.equals(".")) {
                kept.add(segment);
            }
        }
        kept.removeIf(String::isEmpty);
        return "/" + String.join("/", kept) + (directory && !kept.isEmpty() ? "/" : "");
    }

    private static @Nullable String decodeUnreserved(String path) {
        StringBuilder decoded = new StringBuilder(path.length());
        int i = 0;
        while (i < path.length()) {
            if (path.charAt(i) != '%') {
                decoded.append(path.charAt(i++));
                continue;
            }
            if (i + 2 >= path.length()
                    || !HexFormat.isHexDigit(path.charAt(i + 1))
                    || !HexFormat.isHexDigit(path.charAt(i + 2))) {
                return null;
            }
            int value = HexFormat.fromHexDigits(path, i + 1, i + 3);
            if (Percent.isUnreserved(value)) {
                decoded.append((char) value);
            } else {
                decoded.append(path, i, i + 3);
            }
            i += 3;
        }
        return decoded.toString();
    }

    /**
     * A request target as the caller's bytes meant it. Netty reads them as Latin-1 and writes UTF-8, which would encode
     * raw UTF-8 twice. Bytes that are not UTF-8 cannot make that round trip, so they are percent-encoded.
     */
    public static String fromWire(String target) {
        int ascii = 0;
        while (ascii < target.length() && target.charAt(ascii) < 0x80) {
            ascii++;
        }
        if (ascii == target.length()) {
            return target;
        }
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(target.getBytes(ISO_8859_1)))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            return target.chars()
                    .mapToObj(c -> c < 0x80 ? Character.toString(c) : "%%%02X".formatted(c))
                    .collect(Collectors.joining());
        }
    }

    /** Whether a path has these whole segments at an index. Any path has the empty prefix. */
    public static boolean startsWith(String path, int at, String prefix) {
        int end = at + prefix.length();
        return path.startsWith(prefix, at) && (end == path.length() || path.charAt(end) == '/');
    }

    /** The part of a target before its query. */
    public static String of(String target) {
        int mark = target.indexOf('?');
        return mark < 0 ? target : target.substring(0, mark);
    }
}
