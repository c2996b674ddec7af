package dev.inlay.select.internal.syntax;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.spi.Problem;
import org.jspecify.annotations.Nullable;

/** Builds error responses in PostgREST's format. */
public final class PostgrestErrors {
    private PostgrestErrors() {}

    public static Problem of(
            int status, String code, String message, @Nullable JsonContent details, @Nullable String hint) {
        return new Problem(status, message)
                .withBody(out -> out.beginObject()
                        .name("code")
                        .value(code)
                        .name("message")
                        .value(message)
                        .name("details")
                        .value(details)
                        .name("hint")
                        .value(hint)
                        .endObject());
    }

    /** Returns the 400 error for an invalid query. */
    public static Problem invalid(String message, String details) {
        return of(400, "PGRST100", message, Json.string(details), null);
    }
}
