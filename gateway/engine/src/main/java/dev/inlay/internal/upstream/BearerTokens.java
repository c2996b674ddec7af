package dev.inlay.internal.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Checks that text can be sent as a bearer token, and reads one from a file. */
public final class BearerTokens {
    private static final int MAX_BYTES = 64 * 1024;
    private static final Pattern VISIBLE_ASCII = Pattern.compile("[\\x21-\\x7E]+");

    private BearerTokens() {}

    static boolean isValid(String token) {
        return token.length() <= MAX_BYTES && VISIBLE_ASCII.matcher(token).matches();
    }

    /** Reads a token, without a byte-order mark or the white space around it. It blocks. No error quotes the file. */
    public static String read(Path file) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw new IOException("it is larger than " + MAX_BYTES / 1024 + " KB");
        }
        String token = new String(bytes, UTF_8).replace("\uFEFF", "").strip();
        if (!isValid(token)) {
            throw new IOException(
                    token.isEmpty()
                            ? "it is empty"
                            : "it must hold the token alone, in ASCII, with no 'Bearer' before it and no spaces");
        }
        return token;
    }
}
