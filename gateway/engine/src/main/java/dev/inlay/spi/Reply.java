package dev.inlay.spi;

import dev.inlay.json.Json;
import io.vertx.core.MultiMap;
import org.jspecify.annotations.Nullable;

/** A service's fully buffered response to a {@link Call}. The engine implements it. */
public interface Reply {
    /** The HTTP status. */
    int status();

    /** Whether the status is 2xx, and the body is not one that the envelope's {@code error} marks as a failure. */
    default boolean isSuccess() {
        return status() / 100 == 2;
    }

    /** The headers, without the hop-by-hop ones. */
    MultiMap headers();

    /** The body, if it is JSON. */
    @Nullable
    Json json();

    /** The body as text, for an error that is not JSON; empty if it cannot be decoded. */
    String text();
}
