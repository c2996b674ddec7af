package dev.inlay.internal.identity;

import dev.inlay.internal.vertx.EventLoops;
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
    private @Nullable Future<Void> verified;
    private boolean verifiedForWrite;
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
    public Future<Void> verify(Context context) {
        if (verified == null) {
            verified = accept(verifier.verifyUnlessBusy(token), context);
        }
        return verified;
    }

    private Future<Void> accept(Future<JwtVerifier.Verdict> verdict, Context context) {
        return (verdict.isComplete() ? verdict : EventLoops.moveTo(context, verdict)).map(reached -> {
            claimsDigest = verifier.claimsDigest(reached);
            return null;
        });
    }

    @Override
    public List<Map.Entry<String, String>> rename(List<Map.Entry<String, String>> headers) {
        List<Map.Entry<String, String>> renamed = new ArrayList<>(headers);
        renamed.replaceAll(header -> {
            String digest = header.getKey().equalsIgnoreCase("Authorization") ? claimsDigest : null;
            return digest == null ? header : Map.entry("jwt claims", digest);
        });
        return renamed;
    }

    /** A plugin may ask for its caller without waiting for {@link #alternatives}, and must get the same one. */
    @Override
    public List<Map.Entry<String, String>> renameForWrite(List<Map.Entry<String, String>> headers) {
        if (!verifiedForWrite) {
            verifiedForWrite = true;
            claimsDigest = verifier.claimsDigest(verifier.verifyHere(token));
        }
        return rename(headers);
    }

    @Override
    public Future<List<Identity>> alternatives(Context context) {
        if (!JwtVerifier.isCompactJws(token)) {
            return Future.succeededFuture(List.of());
        }
        // A check that fails has asked for new keys if they could make the token valid.
        return accept(verifier.verify(token), context)
                .compose(first -> claimsDigest != null
                        ? Future.succeededFuture()
                        : verifier.awaitKeys(context).compose(fetched -> accept(verifier.verify(token), context)))
                .map(done -> {
                    verifiedForWrite = true;
                    return claimsDigest == null ? List.of(RawIdentity.INSTANCE) : List.of(this, RawIdentity.INSTANCE);
                });
    }
}
