package dev.inlay.internal.upstream;

import io.vertx.core.Future;
import java.time.Duration;

/** Gets a new bearer token for a service's {@code auth}. {@link TokenCache} makes one call to it at a time. */
sealed interface TokenSource permits OAuth2TokenSource, FileTokenSource {
    /**
     * A token, with times that count from when it was asked for.
     *
     * @param renewAfter when a new one is fetched in the background
     * @param expiresAfter when this one may no longer be sent
     */
    record Issued(String token, Duration renewAfter, Duration expiresAfter) {
        @Override
        public String toString() {
            return "Issued";
        }
    }

    /** The future fails with an {@link AuthFailure}. */
    Future<Issued> fetch();
}
