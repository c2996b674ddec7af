package dev.inlay.internal.identity;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Map;

/**
 * Who one request's caller is. An identity replaces the credentials in a list of headers with stand-ins, such as a
 * token's claims, before that list is digested into a cache key or an idempotency key.
 *
 * <p>A stand-in's name has a space in it, which no header's name can have, and its name or value covers the settings
 * that made it. So it never equals a raw value, or a stand-in from another form or other settings.
 */
public sealed interface Identity permits RawIdentity, TokenIdentity, CookieIdentity, HeaderIdentity {
    /**
     * Does what is too slow for an event loop. Until then, {@link #rename} may leave a credential as it is. The future
     * completes at once or on the given context, and never fails.
     */
    default Future<Void> verify(Context context) {
        return Future.succeededFuture();
    }

    /** Returns the headers of a lookup, with stand-ins for the credentials among them. */
    List<Map.Entry<String, String>> rename(List<Map.Entry<String, String>> headers);

    /** Returns the headers that scope an idempotency key, with stand-ins for the credentials among them. */
    default List<Map.Entry<String, String>> renameForWrite(List<Map.Entry<String, String>> headers) {
        return rename(headers);
    }

    /** Returns the headers, less what lookups and write steps must not carry. */
    default MultiMap carried(MultiMap headers) {
        return headers;
    }

    /** Whether the carried cookies are known to be credentials, so that they count even beside a token. */
    default boolean countsCookies() {
        return false;
    }

    /**
     * Lists the identities that this request can have at different times or on different replicas, since that depends
     * on the signing keys at hand. The last one depends on the request alone. The list is empty if this identity is
     * the only one. The future may wait briefly for keys, completes on the given context, and never fails.
     */
    default Future<List<Identity>> alternatives(Context context) {
        return Future.succeededFuture(List.of());
    }
}
