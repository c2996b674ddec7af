package dev.inlay.gateway.internal.redis;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.Invalidation;
import dev.inlay.internal.cache.RemoteCache;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The cache that replicas share in Redis or Valkey, behind each one's in-memory cache. It also carries invalidations
 * between the replicas. All its state lives on one event loop.
 *
 * <p>{@link Heartbeats} decide whether this replica may serve from its cache, and {@link InvalidationAcks} when a write
 * may return. A replica that loses its connection may have missed an invalidation, so it discards all that it holds.
 */
public final class RedisCache implements RemoteCache {
    private static final Logger LOG = LoggerFactory.getLogger(RedisCache.class);
    /** The longest time that a read waits for Redis. */
    private static final Duration MAX_WAIT = Duration.ofMillis(250);
    /** Silence is counted in heartbeats, not by the clock, so that a pause of this process is not blamed on Redis. */
    private static final int MAX_SILENT_TICKS = 25;

    private enum State {
        /** There is no connection, and writes do not wait for one. */
        UNREACHABLE,
        /** Redis has responded lately, so writes wait for the connection that is being made. */
        CONNECTING,
        /** Commands can be sent, and the first heartbeat is on its way. */
        JOINING,
        CONNECTED
    }

    private final Context context;
    private final String url;
    private final Clock clock;
    private final String replica = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    private final RedisSchema schema;
    private final Heartbeats heartbeats;
    private final InvalidationAcks acks;
    private final Counter errors;
    private final Promise<Void> firstAttempt = Promise.promise();
    /** The resources whose invalidation Redis has not confirmed, each with the number of its latest message. */
    private final Map<String, Long> unconfirmed = new HashMap<>();

    private final Set<Outage> logged = EnumSet.noneOf(Outage.class);
    private @Nullable Listener listener;
    private @Nullable RedisConnections connections;
    private Clock.Timer ticker = Clock.Timer.NONE;
    private State state = State.UNREACHABLE;
    private boolean wasDisconnected;
    private boolean heldLease;
    private int silentTicks;
    private long sequence;

    public RedisCache(Vertx vertx, String url, MeterRegistry meters, Clock clock) {
        this.context = EventLoops.create(vertx);
        this.url = url;
        this.clock = clock;
        this.schema = new RedisSchema(url, replica);
        this.heartbeats = new Heartbeats(clock);
        this.errors = Counter.builder("inlay.redis.errors")
                .description("Commands that failed or came too late, and connections that failed")
                .register(meters);
        this.acks = new InvalidationAcks(clock, errors::increment);
        Gauge.builder("inlay.redis.connected", () -> heartbeats.holdsLease() ? 1 : 0)
                .description("Whether this replica hears the others' invalidations in time, and so caches")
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
        ticker = clock.after(Heartbeats.INTERVAL.toNanos(), this::tick);
        if (heldLease && state == State.CONNECTED && !heartbeats.holdsLease()) {
            errors.increment();
            LOG.warn("Redis responds too slowly, so nothing is served from the cache until it is prompt again");
        }
        heldLease = heartbeats.holdsLease();
        if (connections == null) {
            connect();
        } else if (++silentTicks > MAX_SILENT_TICKS) {
            onConnectionLost(new TimeoutException("it does not respond"));
        } else if (canSend()) {
            sendHeartbeat();
        }
    }

    private boolean canSend() {
        return state == State.JOINING || state == State.CONNECTED;
    }

    private void connect() {
        silentTicks = 0;
        connections = new RedisConnections(context.owner(), url, this::onMessage, this::onConnectionLost);
        connections
                .open(schema.subscriptions(), () -> {
                    silentTicks = 0;
                    state = State.CONNECTING;
                })
                .onSuccess(subscribed -> join());
    }

    /**
     * After an outage this invalidates everything in Redis, because another replica may have been disconnected too, and
     * may not have published all its invalidations yet.
     */
    private void join() {
        silentTicks = 0;
        state = State.JOINING;
        requireNonNull(connections).send(schema.join(wasDisconnected), reply -> {}, this::onConnectionLost);
        if (!unconfirmed.isEmpty() && canSend()) {
            acks.expectRepeat(++sequence);
            publish(new InvalidationMessage(replica, sequence, Invalidation.ofAll(unconfirmed.keySet())));
        }
        if (canSend()) {
            sendHeartbeat();
        }
    }

    private void sendHeartbeat() {
        requireNonNull(connections).send(schema.heartbeat(heartbeats.send()), reply -> {}, this::onConnectionLost);
    }

    private void onHeartbeat() {
        silentTicks = 0;
        if (state == State.JOINING) {
            state = State.CONNECTED;
            logged.clear();
            requireNonNull(listener).subscribed(true);
            LOG.info("Connected to Redis");
        }
        heartbeats.returned();
        firstAttempt.tryComplete();
    }

    private void onConnectionLost(Throwable cause) {
        Outage outage = Outage.of(cause);
        if (logged.add(outage)) {
            outage.log(LOG, cause);
        }
        errors.increment();
        wasDisconnected = true;
        // A connection that was merely closed may be back in a moment, so writes wait for one attempt.
        boolean mayReturn = state == State.CONNECTED && !(cause instanceof TimeoutException);
        disconnect().onFailure(failure -> LOG.debug("Closing the connections to Redis failed", failure));
        if (mayReturn) {
            state = State.CONNECTING;
        } else {
            acks.releaseUnconfirmed();
        }
        firstAttempt.tryComplete();
    }

    private Future<Void> disconnect() {
        heartbeats.reset();
        requireNonNull(listener).subscribed(false);
        state = State.UNREACHABLE;
        RedisConnections last = connections;
        connections = null;
        return last == null ? Future.succeededFuture() : last.close();
    }

    private void onMessage(String channel, String text) {
        if (channel.equals(schema.invalidationChannel())) {
            InvalidationMessage message = InvalidationMessage.decode(text);
            if (!message.from().equals(replica)) {
                apply(message, message.number() + " " + replica);
            }
        } else if (channel.equals(schema.legacyChannel())) {
            InvalidationMessage message = InvalidationMessage.decodeLegacy(text);
            if (message != null) {
                apply(message, Long.toString(message.number()));
            }
        } else if (text.equals(RedisSchema.HEARTBEAT)) {
            onHeartbeat();
        } else if (text.contains(" ")) {
            String[] ack = text.split(" ", 2);
            acks.acknowledged(Long.parseLong(ack[0]), ack[1]);
        } else {
            acks.acknowledgedByLegacy(Long.parseLong(text));
        }
    }

    private void apply(InvalidationMessage message, String ack) {
        requireNonNull(listener).invalidated(message.invalidation());
        requireNonNull(connections).send(schema.sendTo(message.from(), ack), reply -> {}, this::onCommandFailed);
    }

    @Override
    public boolean isCurrent() {
        return heartbeats.holdsLease();
    }

    @Override
    public boolean isResponsive() {
        return heartbeats.isPrompt() && heartbeats.holdsLease();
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
                errors.increment();
                heartbeats.markSlow();
                contents.tryComplete(List.of());
            });
            contents.future().onComplete(done -> timeout.cancel());
            connections
                    .send(
                            schema.read(resource, slots, ++sequence),
                            reply -> contents.tryComplete(RedisSchema.contents(reply)),
                            this::onCommandFailed)
                    .onComplete(finished -> contents.tryComplete(List.of()));
        });
        return contents.future();
    }

    @Override
    public void write(String resource, Map<Slot, Content> contents) {
        context.runOnContext(ignored -> {
            if (state == State.CONNECTED) {
                requireNonNull(connections).send(schema.write(resource, contents), reply -> {}, this::onCommandFailed);
            }
        });
    }

    @Override
    public Future<Void> invalidate(Invalidation invalidation) {
        Promise<Void> done = Promise.promise();
        context.runOnContext(ignored -> {
            long number = ++sequence;
            invalidation.resources().forEach(resource -> unconfirmed.put(resource, number));
            if (state == State.UNREACHABLE) {
                done.complete();
                return;
            }
            acks.expect(number).onComplete(done);
            if (canSend()) {
                publish(new InvalidationMessage(replica, number, invalidation));
            }
        });
        return done.future();
    }

    /** Publishes an invalidation. If Redis refuses it, this disconnects, so nothing is read until a retry succeeds. */
    private void publish(InvalidationMessage message) {
        requireNonNull(connections)
                .send(
                        schema.invalidate(message),
                        reply -> {
                            unconfirmed.values().removeIf(number -> number <= message.number());
                            acks.confirmed(message.number(), RedisSchema.receipt(reply));
                        },
                        this::onConnectionLost);
    }

    private void onCommandFailed(Throwable cause) {
        if (Outage.of(cause) == Outage.NOT_PRIMARY) {
            onConnectionLost(cause);
        } else {
            errors.increment();
            LOG.debug("A command to Redis failed", cause);
        }
    }

    @Override
    public Future<Void> close() {
        Promise<Void> closed = Promise.promise();
        context.runOnContext(ignored -> {
            ticker.cancel();
            returnLease().onComplete(returned -> {
                if (!unconfirmed.isEmpty()) {
                    LOG.warn(
                            "Redis has not confirmed writes to {}; other replicas may see them only after the ttl",
                            unconfirmed.keySet());
                }
                disconnect().onComplete(done -> closed.complete());
                acks.releaseAll();
            });
        });
        return closed.future();
    }

    /** Stops caching and says so, which spares the other replicas' writes the wait for the end of the lease. */
    private Future<?> returnLease() {
        if (state != State.CONNECTED) {
            return Future.succeededFuture();
        }
        requireNonNull(listener).subscribed(false);
        return requireNonNull(connections)
                .send(schema.leave(), reply -> {}, failure -> {})
                .timeout(MAX_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    }
}
