package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import org.jspecify.annotations.Nullable;

/** The key {@code while} of {@code next}: the path of a flag that says whether more pages follow. */
public record MoreFlag(JsonPath path) {
    /** What a page's flag says. */
    enum Says {
        MORE,
        END,
        NOTHING
    }

    /** The flag in a body, or null if there is none. */
    public static @Nullable Json in(Envelope envelope, Json body) {
        MoreFlag flag = envelope.extensions().get(MoreFlag.class);
        return flag == null ? null : flag.path.get(body);
    }

    /** Services that have no booleans write the flag as a string, or as 1 and 0. */
    static Says read(Envelope envelope, Json body) {
        Json flag = in(envelope, body);
        return switch (flag == null ? "" : flag.text()) {
            case "true", "True", "1" -> Says.MORE;
            case "false", "False", "0" -> Says.END;
            default -> Says.NOTHING;
        };
    }
}
