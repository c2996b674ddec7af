package dev.inlay.internal.compose;

import dev.inlay.internal.http.Headers;
import dev.inlay.json.JsonWriter;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.HexFormat;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** Makes the weak {@code ETag} of a composed response, and compares it with the caller's. */
final class ETags {
    private ETags() {}

    /**
     * The tag is the body's length and two checksums that the processor computes. That guards against accidents, which
     * is enough for a weak tag.
     */
    static String of(JsonWriter out) {
        CRC32C one = new CRC32C();
        CRC32 two = new CRC32();
        one.update(out.view());
        two.update(out.view());
        return "W/\"" + Integer.toHexString(out.size()) + "-"
                + HexFormat.of().toHexDigits(one.getValue() << Integer.SIZE | two.getValue()) + "\"";
    }

    /** Whether the request's {@code If-None-Match} names this tag. */
    static boolean matches(MultiMap requestHeaders, String etag) {
        for (String tag : Headers.tokens(Headers.joined(requestHeaders, HttpHeaders.IF_NONE_MATCH))) {
            if (tag.equals("*") || tag.endsWith(etag.substring("W/".length()))) {
                return true;
            }
        }
        return false;
    }
}
