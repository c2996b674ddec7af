package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Key;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The second level, in Redis or Valkey. All its state lives on one event loop.
 *
 * <p>A heartbeat goes out on the connection for commands and comes back on the one that listens, behind every drop that
 * was published before it. While it comes back late, no request waits for Redis. Once it stays out, this replica may
 * have missed a drop.
 */
public final class RedisCache implements RemoteCache {
    private static final Logger LOG = LoggerFactory.getLogger(RedisCache.class);
    /** The longest that a request waits. */
    private static final Duration PATIENCE = Duration.ofMillis(250);

    private static final long TICK = Duration.ofMillis(200).toNanos();
    private static final long SLOW_BEAT = Duration.ofMillis(100).toNanos();
    private static final int SLOW_BEATS = 2;
    /** Silence is counted in ticks, not by the clock, so that a pause of this process is not blamed on Redis. */
    private static final int TICKS_TO_BEAT = 5;

    private static final int TICKS_TO_CONNECT = 15;
    /** The number of a heartbeat; those of notices begin at 1. */
    private static final long BEAT = 0;

    private final ContextInternal context;
    private final String url;
    private final Clock time;
    private final RedisSchema layout;
    private final InvalidationAcks receipts;
    private final Counter errors;
    private final String replica = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    private final Promise<Void> firstAttempt = Promise.promise();
    /** The resources whose drop Redis has not confirmed, with the number of the latest. */
    private final Map<String, Long> owed = new HashMap<>();

    private @Nullable Listener listener;
    private @Nullable RedisConnections link;
    private Clock.Timer ticker = Clock.Timer.NONE;
    private volatile boolean connected;
    private volatile int slowBeats;
    private boolean wasCutOff;
    private boolean beating;
    private long beatSentAt;
    private int silentTicks;
    private long numbers;

    public RedisCache(Vertx vertx, String url, MeterRegistry meters, Clock time) {
        this.context = ((VertxInternal) vertx).createEventLoopContext();
        this.url = url;
        this.time = time;
        this.layout = new RedisSchema(url);
        this.receipts = new InvalidationAcks(time, PATIENCE);
        this.errors = Counter.builder("inlay.redis.errors")
                .description("Commands that failed or came too late, and connections that failed")
                .register(meters);
        Gauge.builder("inlay.redis.connected", () -> connected ? 1 : 0)
                .description("Whether this replica hears the others' invalidations, and so caches")
                .register(meters);
    }

    @Override
    public Future<Void> open(Listener told) {
        context.runOnContext(ignored -> {
            listener = told;
            tick();
        });
        return firstAttempt.future();
    }

    private void tick() {
        ticker = time.after(TICK, this::tick);
        if (link == null) {
            connect();
        } else if (connected && !beating) {
            beating = true;
            beatSentAt = time.nanos();
            link.send(layout.tell(replica, BEAT), reply -> {}, this::lose);
        } else if (++silentTicks >= (connected ? TICKS_TO_BEAT : TICKS_TO_CONNECT)) {
            lose(new TimeoutException("it does not answer"));
        } else if (connected && silentTicks >= SLOW_BEATS) {
            slowBeats = SLOW_BEATS;
        }
    }

    /**
     * After an outage every version is ended. Another replica may have been cut off too, and may still owe a drop.
     */
    private void connect() {
        silentTicks = 0;
        RedisConnections fresh = new RedisConnections(context.owner(), url, this::heard, this::lose);
        link = fresh;
        fresh.open(List.of(layout.drops(), layout.inbox(replica)))
                .onSuccess(subscribed -> fresh.send(layout.join(wasCutOff), reply -> joined(), this::lose));
    }

    private void joined() {
        silentTicks = 0;
        slowBeats = 0;
        beating = false;
        if (!owed.isEmpty()) {
            publish(new InvalidationMessage(replica, ++numbers, List.copyOf(owed.keySet()), null), Promise.promise());
        }
        if (link == null) {
            return;
        }
        requireNonNull(listener).subscribed(true);
        connected = true;
        LOG.info("Connected to Redis");
        firstAttempt.tryComplete();
    }

    private void lose(Throwable cause) {
        if (connected || !wasCutOff) {
            LOG.warn(
                    "No connection to Redis, so nothing is cached until there is one: {}",
                    requireNonNullElse(cause.getMessage(), cause.toString()));
        }
        errors.increment();
        wasCutOff = true;
        disconnect().onFailure(failure -> LOG.debug("Closing the connections to Redis failed", failure));
        firstAttempt.tryComplete();
    }

    private Future<Void> disconnect() {
        requireNonNull(listener).subscribed(false);
        connected = false;
        RedisConnections last = link;
        link = null;
        receipts.release();
        return last == null ? Future.succeededFuture() : last.close();
    }

    private void heard(String channel, String text) {
        if (channel.equals(layout.drops())) {
            InvalidationMessage notice = InvalidationMessage.decode(text);
            if (notice.from().equals(replica)) {
                receipts.received(notice.number());
            } else {
                requireNonNull(listener).invalidated(notice.resources(), notice.id());
                requireNonNull(link).send(layout.tell(notice.from(), notice.number()), reply -> {}, this::failed);
            }
        } else if (Long.parseLong(text) == BEAT) {
            beating = false;
            silentTicks = 0;
            slowBeats = time.nanos() - beatSentAt < SLOW_BEAT ? 0 : Math.min(SLOW_BEATS, slowBeats + 1);
        } else {
            receipts.received(Long.parseLong(text));
        }
    }

    @Override
    public boolean isResponsive() {
        return connected && slowBeats < SLOW_BEATS;
    }

    @Override
    public Future<List<Content>> read(String resource, List<Slot> slots) {
        Promise<List<Content>> contents = Promise.promise();
        context.runOnContext(ignored -> {
            if (link == null || !isResponsive()) {
                contents.complete(List.of());
                return;
            }
            Clock.Timer late = time.after(PATIENCE.toNanos(), () -> {
                tooLate();
                contents.tryComplete(List.of());
            });
            contents.future().onComplete(done -> late.cancel());
            link.send(
                            layout.read(resource, slots, replica + ++numbers + ";"),
                            reply -> contents.tryComplete(RedisSchema.contents(reply)),
                            this::failed)
                    .onComplete(over -> contents.tryComplete(List.of()));
        });
        return contents.future();
    }

    @Override
    public void write(String resource, Map<Slot, Content> contents) {
        context.runOnContext(ignored -> {
            if (link != null && connected) {
                link.send(layout.write(resource, contents), reply -> {}, this::failed);
            }
        });
    }

    @Override
    public Future<Void> invalidate(Collection<String> resources, @Nullable Key id) {
        Promise<Void> done = Promise.promise();
        context.runOnContext(ignored -> {
            InvalidationMessage notice = new InvalidationMessage(replica, ++numbers, List.copyOf(resources), id);
            resources.forEach(resource -> owed.put(resource, notice.number()));
            if (!isResponsive()) {
                done.complete();
            }
            if (connected) {
                publish(notice, done);
            }
        });
        return done.future();
    }

    /** A drop that Redis refuses ends the link, so that nothing is read until it has been made good. */
    private void publish(InvalidationMessage notice, Promise<Void> done) {
        receipts.expect(notice.number(), done, this::tooLate);
        requireNonNull(link)
                .send(
                        layout.invalidate(notice),
                        subscribers -> {
                            owed.values().removeIf(number -> number <= notice.number());
                            receipts.published(notice.number(), subscribers.toInteger());
                        },
                        this::lose);
    }

    private void tooLate() {
        errors.increment();
        slowBeats = SLOW_BEATS;
    }

    private void failed(Throwable cause) {
        errors.increment();
        LOG.debug("A command to Redis failed", cause);
    }

    @Override
    public Future<Void> close() {
        Promise<Void> closed = Promise.promise();
        context.runOnContext(ignored -> {
            ticker.cancel();
            if (!owed.isEmpty()) {
                LOG.warn(
                        "Redis has not confirmed writes to {}; other replicas may see them only after the ttl",
                        owed.keySet());
            }
            disconnect().onComplete(done -> closed.complete());
        });
        return closed.future();
    }
}
