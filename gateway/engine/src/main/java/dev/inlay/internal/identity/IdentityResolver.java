package dev.inlay.internal.identity;

import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.WorkPool;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import org.jspecify.annotations.Nullable;

/** Gives each request its {@link Identity}, by one routes file's {@code caller} settings. */
public final class IdentityResolver {
    private final CallerSettings settings;
    private final @Nullable JwtVerifier verifier;

    /** Keeps the signing keys of the resolver from before a reload, if the {@code jwt} settings are the same. */
    public IdentityResolver(CallerSettings settings, Vertx vertx, Clock clock, @Nullable IdentityResolver previous) {
        this.settings = settings;
        JwtSettings jwt = settings.jwt();
        if (jwt == null) {
            this.verifier = null;
        } else if (previous != null && jwt.equals(previous.settings.jwt())) {
            this.verifier = previous.verifier;
        } else {
            this.verifier = new JwtVerifier(jwt, new JwksCache(jwt, vertx, clock), clock, WorkPool.SIGNATURES::submit);
        }
    }

    /** Begins to fetch the signing keys, so that the first requests need not go without them. */
    public void prefetchKeys() {
        if (verifier != null) {
            verifier.prefetchKeys();
        }
    }

    public Identity resolve(MultiMap headers) {
        if (settings.header() != null) {
            return HeaderIdentity.of(settings.header(), headers);
        }
        Identity token = verifier == null ? RawIdentity.INSTANCE : TokenIdentity.of(verifier, headers);
        return settings.cookies() == null ? token : new CookieIdentity(settings.cookies(), token);
    }
}
