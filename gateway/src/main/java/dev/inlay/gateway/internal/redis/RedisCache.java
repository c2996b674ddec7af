package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Key;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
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
 * The cache that replicas share in Redis or Valkey, behind each one's in-memory cache. It also carries invalidations
 * between the replicas. All its state lives on one event loop.
 *
 * <p>A heartbeat is published on the command connection and arrives on the subscriber connection, after every
 * invalidation that was published before it. While heartbeats are slow, requests do not wait for Redis. When they stop,
 * this replica may have missed an invalidation, so it stops caching and reconnects.
 */
public final class RedisCache implements RemoteCache {
    private static final Logger LOG = LoggerFactory.getLogger(RedisCache.class);
    /** The longest time that a request waits for Redis. */
    private static final Duration MAX_WAIT = Duration.ofMillis(250);

    private static final long TICK = Duration.ofMillis(200).toNanos();
    private static final long SLOW_HEARTBEAT = Duration.ofMillis(100).toNanos();
    private static final int MAX_SLOW_HEARTBEATS = 2;
    /** Silence is counted in ticks, not by the clock, so that a pause of this process is not blamed on Redis. */
    private static final int HEARTBEAT_TIMEOUT_TICKS = 5;

    private static final int CONNECT_TIMEOUT_TICKS = 15;
    /** The message number of a heartbeat. Invalidation messages are numbered from 1. */
    private static final long HEARTBEAT = 0;

    private final Context context;
    private final String url;
    private final Clock clock;
    private final RedisSchema schema;
    private final InvalidationAcks acks;
    private final Counter errors;
    private final String replica = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    private final Promise<Void> firstAttempt = Promise.promise();
    /** The resources whose invalidation Redis has not confirmed, each with the number of its latest message. */
    private final Map<String, Long> unconfirmed = new HashMap<>();

    private @Nullable Listener listener;
    private @Nullable RedisConnections connections;
    private Clock.Timer ticker = Clock.Timer.NONE;
    private volatile boolean connected;
    private volatile int slowHeartbeats;
    private boolean wasDisconnected;
    private boolean awaitingHeartbeat;
    private long heartbeatSentAt;
    private int silentTicks;
    private long sequence;

    public RedisCache(Vertx vertx, String url, MeterRegistry meters, Clock clock) {
        this.context = EventLoops.create(vertx);
        this.url = url;
        this.clock = clock;
        this.schema = new RedisSchema(url);
        this.acks = new InvalidationAcks(clock, MAX_WAIT);
        this.errors = Counter.builder("inlay.redis.errors")
                .description("Commands that failed or came too late, and connections that failed")
                .register(meters);
        Gauge.builder("inlay.redis.connected", () -> connected ? 1 : 0)
                .description("Whether this replica hears the others' invalidations, and so caches")
                .register(meters);
    }

    @Override
    public Future<Void> open(Listener newListener) {
        context.runOnContext(ignored -> {
            listener = newListener;
            tick();
        });
        return firstAttempt.future();
    }

    private void tick() {
        ticker = clock.after(TICK, this::tick);
        if (connections == null) {
            connect();
        } else if (connected && !awaitingHeartbeat) {
            awaitingHeartbeat = true;
            heartbeatSentAt = clock.nanos();
            connections.send(schema.publishToInbox(replica, HEARTBEAT), reply -> {}, this::onConnectionLost);
        } else if (++silentTicks >= (connected ? HEARTBEAT_TIMEOUT_TICKS : CONNECT_TIMEOUT_TICKS)) {
            onConnectionLost(new TimeoutException("it does not answer"));
        } else if (connected && silentTicks >= MAX_SLOW_HEARTBEATS) {
            slowHeartbeats = MAX_SLOW_HEARTBEATS;
        }
    }

    /**
     * Connects and subscribes. After an outage it invalidates everything in Redis, because another replica may have
     * been disconnected too, and may not have published all its invalidations yet.
     */
    private void connect() {
        silentTicks = 0;
        RedisConnections opened = new RedisConnections(context.owner(), url, this::onMessage, this::onConnectionLost);
        connections = opened;
        opened.open(List.of(schema.invalidationChannel(), schema.inbox(replica)))
                .onSuccess(subscribed ->
                        opened.send(schema.join(wasDisconnected), reply -> onJoined(), this::onConnectionLost));
    }

    private void onJoined() {
        silentTicks = 0;
        slowHeartbeats = 0;
        awaitingHeartbeat = false;
        if (!unconfirmed.isEmpty()) {
            publish(
                    new InvalidationMessage(replica, ++sequence, List.copyOf(unconfirmed.keySet()), null),
                    Promise.promise());
        }
        if (connections == null) {
            return;
        }
        requireNonNull(listener).subscribed(true);
        connected = true;
        LOG.info("Connected to Redis");
        firstAttempt.tryComplete();
    }

    private void onConnectionLost(Throwable cause) {
        if (connected || !wasDisconnected) {
            LOG.warn(
                    "No connection to Redis, so nothing is cached until there is one: {}",
                    requireNonNullElse(cause.getMessage(), cause.toString()));
        }
        errors.increment();
        wasDisconnected = true;
        disconnect().onFailure(failure -> LOG.debug("Closing the connections to Redis failed", failure));
        firstAttempt.tryComplete();
    }

    private Future<Void> disconnect() {
        requireNonNull(listener).subscribed(false);
        connected = false;
        RedisConnections last = connections;
        connections = null;
        acks.release();
        return last == null ? Future.succeededFuture() : last.close();
    }

    private void onMessage(String channel, String text) {
        if (channel.equals(schema.invalidationChannel())) {
            InvalidationMessage message = InvalidationMessage.decode(text);
            if (message.from().equals(replica)) {
                acks.received(message.number());
            } else {
                requireNonNull(listener).invalidated(message.resources(), message.id());
                requireNonNull(connections)
                        .send(
                                schema.publishToInbox(message.from(), message.number()),
                                reply -> {},
                                this::onCommandFailed);
            }
        } else if (Long.parseLong(text) == HEARTBEAT) {
            awaitingHeartbeat = false;
            silentTicks = 0;
            slowHeartbeats = clock.nanos() - heartbeatSentAt < SLOW_HEARTBEAT
                    ? 0
                    : Math.min(MAX_SLOW_HEARTBEATS, slowHeartbeats + 1);
        } else {
            acks.received(Long.parseLong(text));
        }
    }

    @Override
    public boolean isResponsive() {
        return connected && slowHeartbeats < MAX_SLOW_HEARTBEATS;
    }

    @Override
    public Future<List<Content>> read(String resource, List<Slot> slots) {
        Promise<List<Content>> contents = Promise.promise();
        context.runOnContext(ignored -> {
            if (connections == null || !isResponsive()) {
                contents.complete(List.of());
                return;
            }
            Clock.Timer timeout = clock.after(MAX_WAIT.toNanos(), () -> {
                onTimeout();
                contents.tryComplete(List.of());
            });
            contents.future().onComplete(done -> timeout.cancel());
            connections
                    .send(
                            schema.read(resource, slots, replica + ++sequence + ";"),
                            reply -> contents.tryComplete(RedisSchema.contents(reply)),
                            this::onCommandFailed)
                    .onComplete(finished -> contents.tryComplete(List.of()));
        });
        return contents.future();
    }

    @Override
    public void write(String resource, Map<Slot, Content> contents) {
        context.runOnContext(ignored -> {
            if (connections != null && connected) {
                connections.send(schema.write(resource, contents), reply -> {}, this::onCommandFailed);
            }
        });
    }

    @Override
    public Future<Void> invalidate(Collection<String> resources, @Nullable Key id) {
        Promise<Void> done = Promise.promise();
        context.runOnContext(ignored -> {
            InvalidationMessage message = new InvalidationMessage(replica, ++sequence, List.copyOf(resources), id);
            resources.forEach(resource -> unconfirmed.put(resource, message.number()));
            if (!isResponsive()) {
                done.complete();
            }
            if (connected) {
                publish(message, done);
            }
        });
        return done.future();
    }

    /** Publishes an invalidation. If Redis refuses it, this disconnects, so nothing is read until a retry succeeds. */
    private void publish(InvalidationMessage message, Promise<Void> done) {
        acks.expect(message.number(), done, this::onTimeout);
        requireNonNull(connections)
                .send(
                        schema.invalidate(message),
                        subscribers -> {
                            unconfirmed.values().removeIf(number -> number <= message.number());
                            acks.published(message.number(), subscribers.toInteger());
                        },
                        this::onConnectionLost);
    }

    private void onTimeout() {
        errors.increment();
        slowHeartbeats = MAX_SLOW_HEARTBEATS;
    }

    private void onCommandFailed(Throwable cause) {
        errors.increment();
        LOG.debug("A command to Redis failed", cause);
    }

    @Override
    public Future<Void> close() {
        Promise<Void> closed = Promise.promise();
        context.runOnContext(ignored -> {
            ticker.cancel();
            if (!unconfirmed.isEmpty()) {
                LOG.warn(
                        "Redis has not confirmed writes to {}; other replicas may see them only after the ttl",
                        unconfirmed.keySet());
            }
            disconnect().onComplete(done -> closed.complete());
        });
        return closed.future();
    }
}
