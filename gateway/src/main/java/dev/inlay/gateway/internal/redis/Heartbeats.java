package dev.inlay.gateway.internal.redis;

import dev.inlay.internal.limits.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Tracks a replica's heartbeats, and the lease that they earn it on its own cache.
 *
 * <p>A heartbeat is published on the command connection and returns on the subscriber connection, after every
 * invalidation that was published before it. It also records a lease in Redis, and a later write waits until the
 * replica has acknowledged it or that lease has ended. The replica counts its lease from when it sent the heartbeat, so
 * while the lease lasts, it has seen every write that has returned, however slow its link is.
 */
final class Heartbeats {
    static final Duration INTERVAL = Duration.ofMillis(200);
    static final Duration LEASE = Duration.ofSeconds(1);

    /** A replica that is slower than this asks for no lease, so that the fleet's writes do not wait for it. */
    private static final long MAX_LEASED_ROUND_TRIP = LEASE.toNanos() / 2;

    private static final long SLOW_ROUND_TRIP = Duration.ofMillis(100).toNanos();
    private static final int MAX_SLOW = 2;

    private record Heartbeat(long sentAt, boolean leased) {}

    private final Clock clock;
    private final Queue<Heartbeat> unanswered = new ArrayDeque<>();
    private long lastRoundTrip;
    private volatile long leaseEnd;
    private volatile int slow;

    Heartbeats(Clock clock) {
        this.clock = clock;
        this.leaseEnd = clock.nanos();
    }

    /** Notes a heartbeat that is about to be sent, and returns whether it asks for a lease. */
    boolean send() {
        if (unanswered.size() >= MAX_SLOW) {
            markSlow();
        }
        long now = clock.nanos();
        Heartbeat oldest = unanswered.peek();
        boolean leased = Math.max(lastRoundTrip, oldest == null ? 0 : now - oldest.sentAt) < MAX_LEASED_ROUND_TRIP;
        unanswered.add(new Heartbeat(now, leased));
        return leased;
    }

    void returned() {
        Heartbeat heartbeat = unanswered.remove();
        lastRoundTrip = clock.nanos() - heartbeat.sentAt;
        slow = lastRoundTrip < SLOW_ROUND_TRIP ? 0 : Math.min(MAX_SLOW, slow + 1);
        if (heartbeat.leased) {
            leaseEnd = heartbeat.sentAt + LEASE.toNanos();
        }
    }

    /** Treats Redis as slow until a heartbeat returns promptly. */
    void markSlow() {
        slow = MAX_SLOW;
    }

    /** Gives up the lease and forgets the heartbeats, because their connection has ended. */
    void reset() {
        leaseEnd = clock.nanos();
        unanswered.clear();
        lastRoundTrip = 0;
        slow = 0;
    }

    /** Any thread may call this. */
    boolean holdsLease() {
        return clock.nanos() - leaseEnd < 0;
    }

    /** Any thread may call this. */
    boolean isPrompt() {
        return slow < MAX_SLOW;
    }
}
