package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.limits.Clock;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Holds the one token that all calls to a service share, and fetches the next by one call at a time. Calls drive the
 * renewal: one that finds the token near its end starts a fetch and goes on, and only one that finds none waits.
 */
final class TokenCache {
    /** After this many failed fetches in a row, the source is asked once a second at most. */
    private static final int FAILURES_BEFORE_PAUSE = 3;

    private static final long PAUSE = Duration.ofSeconds(1).toNanos();

    /** The result of one fetch. Two fetches give different objects, even if the source issued the same text. */
    static final class Token {
        private final String value;
        private final long renewAt;
        private final long expiresAt;

        private Token(TokenSource.Issued issued, long askedAt) {
            this.value = issued.token();
            this.renewAt = askedAt + issued.renewAfter().toNanos();
            this.expiresAt = askedAt + issued.expiresAfter().toNanos();
        }

        String value() {
            return value;
        }
    }

    private final TokenSource source;
    private final Context context;
    private final Clock clock;
    /** Bounds the renewals after a 401, so that a service that refuses every token cannot flood the provider. */
    private final RetryBudget renewals;

    private volatile @Nullable Token current;
    private @Nullable Future<Token> fetch;
    private int failures;
    private long failedAt;

    /** Fetches run on {@code context}, so that none ends with the request that began it. */
    TokenCache(TokenSource source, Context context, Clock clock) {
        this.source = source;
        this.context = context;
        this.clock = clock;
        this.renewals = new RetryBudget(clock);
    }

    /**
     * Returns a token that has not expired. The future completes on any thread, and fails with an {@link AuthFailure}.
     */
    Future<Token> get() {
        Token token = current;
        return token != null && clock.nanos() - token.renewAt < 0 ? Future.succeededFuture(token) : renew();
    }

    /** Gives up a token that the service has answered with 401, and returns whether the call should try another. */
    synchronized boolean reject(Token refused) {
        if (current != refused) {
            return true;
        }
        if (!renewals.tryRetry()) {
            return false;
        }
        current = null;
        return true;
    }

    private synchronized Future<Token> renew() {
        Token token = current;
        long now = clock.nanos();
        boolean due = token == null || now - token.renewAt >= 0;
        boolean paused = failures >= FAILURES_BEFORE_PAUSE && now - failedAt < PAUSE;
        if (due && !paused && (fetch == null || fetch.isComplete())) {
            Promise<Token> fetched = Promise.promise();
            fetch = fetched.future();
            context.runOnContext(ignored -> Future.succeededFuture()
                    .compose(started -> source.fetch())
                    .map(issued -> new Token(issued, now))
                    .andThen(this::record)
                    .onComplete(fetched));
        }
        return token != null && now - token.expiresAt < 0 ? Future.succeededFuture(token) : requireNonNull(fetch);
    }

    /** Stores the outcome before any waiting call hears of it. */
    private synchronized void record(@Nullable Token token, @Nullable Throwable failure) {
        if (failure == null) {
            current = token;
            failures = 0;
        } else {
            failures = Math.min(failures + 1, FAILURES_BEFORE_PAUSE);
            failedAt = clock.nanos();
        }
    }
}
