package dev.inlay.internal.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jose.JWSObject;
import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Json;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Verifies bearer tokens, and remembers the valid ones by their digests so that each signature is checked once. It
 * never rejects a request: a token that it cannot verify is left for the service to judge.
 */
final class JwtVerifier {
    private static final Pattern COMPACT_JWS = Pattern.compile("[\\w-]++\\.[\\w-]++\\.[\\w-]++");
    private static final int MAX_REMEMBERED = 50_000;
    private static final Duration REMEMBERED_FOR = Duration.ofMinutes(10);

    /** A token that one of these keys has signed. */
    private record Verified(TokenClaims claims, SigningKeys keys) {}

    private final JwtSettings settings;
    private final JwksCache jwks;
    private final Clock clock;
    private final Cache<Digest, Verified> verified;

    JwtVerifier(JwtSettings settings, JwksCache jwks, Clock clock) {
        this.settings = settings;
        this.jwks = jwks;
        this.clock = clock;
        this.verified = Caffeine.newBuilder()
                .maximumSize(MAX_REMEMBERED)
                .expireAfterWrite(REMEMBERED_FOR)
                .ticker(clock::nanos)
                .executor(Runnable::run)
                .build();
    }

    /** Whether a token has the form of a signed JWT. The library alone would skip characters that do not belong. */
    static boolean isCompactJws(String token) {
        return COMPACT_JWS.matcher(token).matches();
    }

    /** Returns the digest of the claims that a token stands for, or null if it is not valid now. */
    @Nullable
    String identify(String token) {
        SigningKeys keys = jwks.current();
        long now = clock.epochMillis();
        Digest id = Digest.of(List.of(token));
        Verified known = verified.getIfPresent(id);
        // After any change to the key set a token is verified again, since its key may have been withdrawn.
        if (known != null && known.keys == keys) {
            return known.claims.isValidAt(now) ? known.claims.digest() : null;
        }
        TokenClaims claims = verify(token, keys, now);
        if (claims == null) {
            return null;
        }
        verified.put(id, new Verified(claims, keys));
        return claims.digest();
    }

    /** The claims are checked first, so that another issuer's token costs neither a signature check nor a fetch. */
    private @Nullable TokenClaims verify(String token, SigningKeys keys, long now) {
        if (!isCompactJws(token)) {
            return null;
        }
        JWSObject jws;
        TokenClaims claims;
        try {
            jws = JWSObject.parse(token);
            claims = TokenClaims.of(Json.parse(jws.getPayload().toBytes()), settings);
        } catch (ParseException | RuntimeException malformed) {
            return null;
        }
        if (claims == null || !claims.isValidAt(now) || !SigningKeys.supports(jws.getHeader())) {
            return null;
        }
        if (keys.verifies(jws)) {
            return claims;
        }
        // A provider may also replace a key under the same id, or use no ids, so any failure asks for new keys.
        jwks.refresh();
        return null;
    }

    void prefetchKeys() {
        jwks.refresh();
    }

    /** Completes when a fetch of the keys that is under way has ended, or after a short wait. */
    Future<Void> awaitKeys(Context context) {
        return jwks.awaitFetch(context);
    }
}
