package dev.inlay.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.download.Downloader;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the signing keys from {@code caller.jwt.jwks}, and fetches them again in the background, one fetch at a time
 * and at a bounded rate. Any event loop may use it.
 */
final class JwksCache {
    private static final Logger LOG = LoggerFactory.getLogger(JwksCache.class);

    private static final long MIN_FETCH_INTERVAL = Duration.ofSeconds(5).toNanos();
    private static final long REFRESH_AGE = Duration.ofSeconds(45).toNanos();
    /** Older keys are not used, since the provider may have withdrawn them in the meantime. */
    private static final long MAX_AGE = Duration.ofMinutes(15).toNanos();

    private static final long MAX_WAIT = Duration.ofSeconds(2).toNanos();
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int MAX_BYTES = 1 << 20;

    private record Fetched(SigningKeys keys, long at) {}

    private final JwtSettings settings;
    private final Vertx vertx;
    private final Clock clock;
    /** Fetches run here, so that they do not end with the verticle of the request that caused them. */
    private final Context context;

    private volatile Fetched fetched;
    private volatile long nextFetchAt;
    private volatile Future<Void> fetch = Future.succeededFuture();
    private boolean failing;
    private boolean warnedOfNoKeys;

    JwksCache(JwtSettings settings, Vertx vertx, Clock clock) {
        this.settings = settings;
        this.vertx = vertx;
        this.clock = clock;
        this.context = EventLoops.create(vertx);
        SigningKeys read = settings.file() == null
                ? null
                : SigningKeys.parse(settings.file().text());
        this.fetched = new Fetched(requireNonNullElse(read, SigningKeys.NONE), clock.nanos());
        this.nextFetchAt = clock.nanos();
    }

    /** Returns the keys at hand without waiting. It is the same object for as long as the keys are the same. */
    SigningKeys current() {
        Fetched latest = fetched;
        long age = clock.nanos() - latest.at;
        if (age >= REFRESH_AGE) {
            refresh();
        }
        return age < MAX_AGE ? latest.keys : SigningKeys.NONE;
    }

    /** Begins a fetch, unless one is under way or began a moment ago. */
    void refresh() {
        if (clock.nanos() - nextFetchAt < 0) {
            return;
        }
        Promise<Void> done = Promise.promise();
        synchronized (this) {
            long now = clock.nanos();
            if (now - nextFetchAt < 0 || !fetch.isComplete()) {
                return;
            }
            fetch = done.future();
            nextFetchAt = now + MIN_FETCH_INTERVAL;
        }
        context.runOnContext(start -> Future.succeededFuture()
                .compose(ignored -> read())
                .onComplete((text, failure) -> {
                    accept(failure == null ? SigningKeys.parse(text) : null, failure);
                    done.complete();
                }));
    }

    /** Completes on the waiter's context when the fetch that is under way has ended, or after two seconds. */
    Future<Void> awaitFetch(Context waiter) {
        Future<Void> pending = fetch;
        if (pending.isComplete()) {
            return Future.succeededFuture();
        }
        Promise<Void> ended = EventLoops.promise(waiter);
        EventLoops.run(waiter, () -> {
            Clock.Timer limit = clock.after(MAX_WAIT, ended::tryComplete);
            pending.onComplete(result -> {
                limit.cancel();
                ended.tryComplete();
            });
        });
        return ended.future();
    }

    private Future<String> read() {
        JwtSettings.KeyFile file = settings.file();
        if (file != null) {
            return vertx.executeBlocking(() -> new String(Files.readAllBytes(file.path()), UTF_8), false);
        }
        return new Downloader(vertx, MAX_BYTES, TIMEOUT)
                .get(URI.create(settings.jwks()), "application/jwk-set+json, application/json")
                .compose(response -> response.status() == 200
                        ? Future.succeededFuture(new String(response.body(), UTF_8))
                        : Future.failedFuture(new IOException("its status is " + response.status())));
    }

    /** Takes the result of a fetch. A failure keeps the old keys, and is logged once until a fetch succeeds. */
    private void accept(@Nullable SigningKeys keys, @Nullable Throwable failure) {
        if (keys == null) {
            if (!failing) {
                LOG.warn(
                        "The key set in 'caller.jwt.jwks' cannot be read, so a refreshed token may count as a new"
                                + " caller: {}",
                        failure == null ? "it is not a JSON Web Key Set" : failure.toString());
            }
            failing = true;
            return;
        }
        if (failing) {
            LOG.info("The key set in 'caller.jwt.jwks' can be read again");
        }
        if (keys.isEmpty() && !warnedOfNoKeys) {
            LOG.warn("The key set in 'caller.jwt.jwks' has no RSA key of at least 2048 bits, EC key or Ed25519 key for"
                    + " signatures, so every token is known by its raw value");
        }
        failing = false;
        warnedOfNoKeys = keys.isEmpty();
        SigningKeys before = fetched.keys;
        fetched = new Fetched(keys.hasSameKeysAs(before) ? before : keys, clock.nanos());
    }
}
