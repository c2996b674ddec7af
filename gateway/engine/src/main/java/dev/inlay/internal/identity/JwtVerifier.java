package dev.inlay.internal.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jose.JWSObject;
import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Json;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.text.ParseException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Verifies bearer tokens off the event loops, and remembers its verdicts by the tokens' digests so that each signature
 * is checked once. It never rejects a request: a token that it cannot verify is left for the service to judge.
 */
final class JwtVerifier {
    /** How many checks may wait before a read goes without one. It bounds the delay that forged tokens can cause. */
    static final int MAX_WAITING = 256;

    private static final Pattern COMPACT_JWS = Pattern.compile("[\\w-]++\\.[\\w-]++\\.[\\w-]++");
    private static final int MAX_REMEMBERED_VALID = 50_000;
    private static final int MAX_REMEMBERED_INVALID = 10_000;
    private static final Duration REMEMBERED_FOR = Duration.ofMinutes(10);

    /**
     * What a token was found to be under some keys.
     *
     * @param claims null unless one of those keys has signed the token
     * @param lacksKey whether other keys could make it valid
     */
    record Verdict(@Nullable TokenClaims claims, SigningKeys keys, boolean lacksKey) {
        static final Verdict INVALID = new Verdict(null, SigningKeys.NONE, false);
    }

    private record Check(Digest token, SigningKeys keys) {}

    private final JwtSettings settings;
    private final JwksCache jwks;
    private final Clock clock;
    private final Executor workers;
    private final Cache<Digest, Verdict> valid;

    /** These are kept apart, so that forged tokens cannot evict valid ones. */
    private final Cache<Digest, Verdict> invalid;

    private final Map<Check, Future<Verdict>> waiting = new ConcurrentHashMap<>();

    JwtVerifier(JwtSettings settings, JwksCache jwks, Clock clock, Executor workers) {
        this.settings = settings;
        this.jwks = jwks;
        this.clock = clock;
        this.workers = workers;
        this.valid = verdicts(MAX_REMEMBERED_VALID, clock);
        this.invalid = verdicts(MAX_REMEMBERED_INVALID, clock);
    }

    private static Cache<Digest, Verdict> verdicts(int size, Clock clock) {
        return Caffeine.newBuilder()
                .maximumSize(size)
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
    String claimsDigest(Verdict verdict) {
        return verdict.claims != null && verdict.claims.isValidAt(clock.epochMillis()) ? verdict.claims.digest() : null;
    }

    /** Verifies a token. The future is complete if the token is known, completes on any thread, and never fails. */
    Future<Verdict> verify(String token) {
        return verify(token, Integer.MAX_VALUE);
    }

    /** The same, but a new token counts as invalid this once if too many checks are waiting. */
    Future<Verdict> verifyUnlessBusy(String token) {
        return verify(token, MAX_WAITING);
    }

    /** Verifies a token on the calling thread. */
    Verdict verifyHere(String token) {
        Check check = new Check(Digest.of(List.of(token)), jwks.current());
        Verdict known = recall(check);
        return known != null ? known : isCompactJws(token) ? decide(check, token) : Verdict.INVALID;
    }

    private Future<Verdict> verify(String token, int maxWaiting) {
        Check check = new Check(Digest.of(List.of(token)), jwks.current());
        Verdict known = recall(check);
        if (known != null) {
            return Future.succeededFuture(known);
        }
        if (!isCompactJws(token) || (waiting.size() >= maxWaiting && !waiting.containsKey(check))) {
            return Future.succeededFuture(Verdict.INVALID);
        }
        Promise<Verdict> decided = Promise.promise();
        Future<Verdict> earlier = waiting.putIfAbsent(check, decided.future());
        if (earlier != null) {
            return earlier;
        }
        workers.execute(() -> {
            Verdict verdict = Verdict.INVALID;
            try {
                verdict = decide(check, token);
            } finally {
                waiting.remove(check);
                decided.complete(verdict);
            }
        });
        return decided.future();
    }

    /** After any change to the key set a token is verified again, since its key may have come or gone. */
    private @Nullable Verdict recall(Check check) {
        Verdict known = valid.getIfPresent(check.token);
        if (known == null || known.keys != check.keys) {
            known = invalid.getIfPresent(check.token);
        }
        return known == null || known.keys != check.keys ? null : refreshKeysFor(known);
    }

    private Verdict decide(Check check, String token) {
        Verdict verdict = judge(token, check.keys);
        (verdict.claims == null ? invalid : valid).put(check.token, verdict);
        return refreshKeysFor(verdict);
    }

    /** A provider may also replace a key under the same id, or use no ids, so any bad signature asks for new keys. */
    private Verdict refreshKeysFor(Verdict verdict) {
        if (verdict.lacksKey) {
            jwks.refresh();
        }
        return verdict;
    }

    /** The claims are checked first, so that another issuer's token costs neither a signature check nor a fetch. */
    private Verdict judge(String token, SigningKeys keys) {
        JWSObject jws;
        TokenClaims claims;
        try {
            jws = JWSObject.parse(token);
            claims = TokenClaims.of(Json.parse(jws.getPayload().toBytes()), settings);
        } catch (ParseException | RuntimeException malformed) {
            return new Verdict(null, keys, false);
        }
        if (claims == null || clock.epochMillis() >= claims.expires() || !SigningKeys.supports(jws.getHeader())) {
            return new Verdict(null, keys, false);
        }
        return keys.verifies(jws) ? new Verdict(claims, keys, false) : new Verdict(null, keys, true);
    }

    void prefetchKeys() {
        jwks.refresh();
    }

    /** Completes when a fetch of the keys that is under way has ended, or after a short wait. */
    Future<Void> awaitKeys(Context context) {
        return jwks.awaitFetch(context);
    }
}
