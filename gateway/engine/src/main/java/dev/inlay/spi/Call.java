package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An upstream request that a plugin sends through a {@link Courier}.
 *
 * @param resource what it reads or changes
 * @param service where it goes: the resource's service, or the route's
 * @param target the encoded path and query, below the service's base path
 * @param headers override all other headers; an empty value removes one
 */
public record Call(
        Resource resource,
        Service service,
        String method,
        String target,
        Map<String, String> headers,
        @Nullable Json body,
        Rights rights) {
    /** Which headers and query parameters of the caller's request go along with the call. */
    public enum Rights {
        /** All headers and query parameters that the forwarded request would have. */
        REQUEST,
        /** The service's {@code forward-headers} and {@code forward-query}. */
        CALLER,
        /**
         * The service's {@code recovery-headers} where it has them, else as {@link #CALLER}. The token from its {@code
         * auth} goes too, if that is used on {@code undos}.
         */
        RECOVERY,
        /**
         * As {@link #CALLER}, but with the token from the service's {@code auth}, if that is used on {@code steps}. The
         * token may grant more than the caller has, so use it only after a service has accepted the caller.
         */
        STEP
    }
}
