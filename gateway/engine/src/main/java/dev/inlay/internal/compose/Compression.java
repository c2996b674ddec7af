package dev.inlay.internal.compose;

import dev.inlay.internal.http.Headers;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Chooses the content coding of a composed response, among those that work on this machine. */
public final class Compression {
    /** A body with fewer bytes is sent as it is. */
    static final int MIN_BYTES = 1024;

    // These are lambdas because a method reference would load its class, and so its optional library, too early.
    private static final Compression AVAILABLE = new Compression(() -> Libdeflate.encoder(), () -> Zstandard.encoder());

    private final Encoder gzip;
    private final @Nullable Encoder zstd;

    Compression(Supplier<Encoder> nativeGzip, Supplier<Encoder> nativeZstd) {
        Encoder fastGzip = load("jlibdeflate", nativeGzip);
        this.gzip = fastGzip != null ? fastGzip : Encoder.JDK_GZIP;
        this.zstd = load("zstd-jni", nativeZstd);
    }

    /** Unpacks and loads the native code now, so that no request waits for that. */
    public static void preload() {
        // Calling any static method initializes the class.
    }

    static Compression available() {
        return AVAILABLE;
    }

    private static @Nullable Encoder load(String library, Supplier<Encoder> encoder) {
        try {
            return encoder.get();
        } catch (LinkageError | RuntimeException failure) {
            LoggerFactory.getLogger(Compression.class)
                    .info("{} did not load, so the JDK's gzip takes its place: {}", library, failure.toString());
            return null;
        }
    }

    /** The encoder that a request's {@code Accept-Encoding} prefers, or null if it accepts none. */
    @Nullable
    Encoder choose(MultiMap headers) {
        if (!headers.contains(HttpHeaders.ACCEPT_ENCODING)) {
            return null;
        }
        double forGzip = -1;
        double forZstd = 0;
        double forOthers = 0;
        for (String token : Headers.tokens(Headers.joined(headers, HttpHeaders.ACCEPT_ENCODING))) {
            int end = token.indexOf(';');
            double weight = end < 0 ? 1 : weight(token.substring(end + 1));
            switch (end < 0 ? token : token.substring(0, end).strip()) {
                case "gzip" -> forGzip = weight;
                case "zstd" -> forZstd = weight;
                // Many clients that send * cannot decode zstd, so it stands for gzip alone.
                case "*" -> forOthers = weight;
                default -> {}
            }
        }
        forGzip = forGzip < 0 ? forOthers : forGzip;
        if (zstd != null && forZstd > 0 && forZstd >= forGzip) {
            return zstd;
        }
        return forGzip > 0 ? gzip : null;
    }

    /** Reads {@code q=0.5}. A weight that cannot be read counts as none given. */
    private static double weight(String parameter) {
        String text = parameter.replace(" ", "").strip();
        try {
            return text.startsWith("q=") ? Math.max(0, Double.parseDouble(text.substring(2))) : 1;
        } catch (NumberFormatException malformed) {
            return 1;
        }
    }
}
