package dev.inlay.internal.identity;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A caller with a bearer token, which stands for its claims if it is a valid JWT and for its raw value otherwise. The
 * token is checked once for a request, and only if the request needs an identity.
 */
final class TokenIdentity implements Identity {
    private static final String SCHEME = "Bearer ";

    private final JwtVerifier verifier;
    private final String token;
    private boolean checked;
    private @Nullable String claimsDigest;

    private TokenIdentity(JwtVerifier verifier, String token) {
        this.verifier = verifier;
        this.token = token;
    }

    /** Returns the raw identity unless there is exactly one {@code Authorization}, and it holds a bearer token. */
    static Identity of(JwtVerifier verifier, MultiMap headers) {
        List<String> values = headers.getAll(HttpHeaders.AUTHORIZATION);
        return values.size() == 1 && values.get(0).regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                ? new TokenIdentity(
                        verifier, values.get(0).substring(SCHEME.length()).trim())
                : RawIdentity.INSTANCE;
    }

    @Override
    public List<Map.Entry<String, String>> rename(List<Map.Entry<String, String>> headers) {
        List<Map.Entry<String, String>> renamed = new ArrayList<>(headers);
        renamed.replaceAll(header -> {
            String digest = header.getKey().equalsIgnoreCase("Authorization") ? claimsDigest() : null;
            return digest == null ? header : Map.entry("jwt claims", digest);
        });
        return renamed;
    }

    private @Nullable String claimsDigest() {
        if (!checked) {
            claimsDigest = verifier.identify(token);
            checked = true;
        }
        return claimsDigest;
    }

    @Override
    public Future<List<Identity>> alternatives(Context context) {
        if (!JwtVerifier.isCompactJws(token)) {
            return Future.succeededFuture(List.of());
        }
        if (claimsDigest() != null) {
            return Future.succeededFuture(List.of(this, RawIdentity.INSTANCE));
        }
        // The check has asked for new keys if they could make the token valid.
        return verifier.awaitKeys(context).map(fetched -> {
            checked = false;
            return claimsDigest() == null ? List.of(RawIdentity.INSTANCE) : List.of(this, RawIdentity.INSTANCE);
        });
    }
}
