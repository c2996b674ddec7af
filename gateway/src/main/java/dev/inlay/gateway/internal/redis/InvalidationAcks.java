package dev.inlay.gateway.internal.redis;

import dev.inlay.internal.limits.Clock;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Delays a write's response until no other replica can serve what it changed. Redis must confirm the invalidation, and
 * then each replica that holds a lease must acknowledge it, or its lease must end.
 *
 * <p>Replicas that know only format 1 hold no leases, so their acknowledgements are counted. Redis keeps counting a
 * dead subscriber for minutes, so if some missed the last message, the next write waits for that many fewer.
 */
final class InvalidationAcks {
    /** The longest time that a write waits for Redis to confirm its invalidation. */
    static final Duration MAX_UNCONFIRMED = Duration.ofSeconds(3);

    /**
     * Redis's confirmation of an invalidation.
     *
     * @param leaseHolders the other replicas that may be serving from their caches
     * @param leasesLeft how long the last of their leases still runs
     */
    record Receipt(Set<String> leaseHolders, Duration leasesLeft, int legacySubscribers) {}

    private static final class Pending {
        final Promise<Void> done = Promise.promise();
        final Set<String> acknowledged = new HashSet<>();
        int legacyAcknowledged;
        Clock.Timer timer = Clock.Timer.NONE;

        @Nullable
        Receipt receipt;
    }

    private final Clock clock;
    private final Runnable onUnconfirmed;
    private final Map<Long, Pending> pending = new HashMap<>();
    private int silentLegacy;

    /** {@code onUnconfirmed} runs for each write that stops waiting for Redis. */
    InvalidationAcks(Clock clock, Runnable onUnconfirmed) {
        this.clock = clock;
        this.onUnconfirmed = onUnconfirmed;
    }

    /** Registers a message that is about to be sent. The future completes when its write may return. */
    Future<Void> expect(long number) {
        Pending message = new Pending();
        pending.put(number, message);
        message.timer = clock.after(MAX_UNCONFIRMED.toNanos(), () -> {
            onUnconfirmed.run();
            finish(number);
        });
        return message.done.future();
    }

    /** Registers a message that repeats all unconfirmed ones. Their writes return when it is done. */
    void expectRepeat(long number) {
        List<Long> repeated = unconfirmed();
        expect(number).onComplete(done -> repeated.forEach(this::finish));
    }

    void confirmed(long number, Receipt receipt) {
        Pending message = pending.get(number);
        if (message == null) {
            return;
        }
        message.receipt = receipt;
        message.timer.cancel();
        Duration wait = receipt.legacySubscribers > 0 ? Heartbeats.LEASE : receipt.leasesLeft;
        message.timer = clock.after(wait.toNanos(), () -> {
            silentLegacy = Math.max(0, receipt.legacySubscribers - message.legacyAcknowledged);
            finish(number);
        });
        settle(number, message);
    }

    void acknowledged(long number, String replica) {
        Pending message = pending.get(number);
        if (message != null) {
            message.acknowledged.add(replica);
            settle(number, message);
        }
    }

    void acknowledgedByLegacy(long number) {
        Pending message = pending.get(number);
        if (message == null) {
            silentLegacy = Math.max(0, silentLegacy - 1);
        } else {
            message.legacyAcknowledged++;
            settle(number, message);
        }
    }

    /** Releases the writes that wait for Redis, because it cannot be reached. */
    void releaseUnconfirmed() {
        unconfirmed().forEach(this::finish);
    }

    void releaseAll() {
        List.copyOf(pending.keySet()).forEach(this::finish);
    }

    private List<Long> unconfirmed() {
        return pending.entrySet().stream()
                .filter(each -> each.getValue().receipt == null)
                .map(Map.Entry::getKey)
                .toList();
    }

    private void settle(long number, Pending message) {
        Receipt receipt = message.receipt;
        if (receipt == null || !message.acknowledged.containsAll(receipt.leaseHolders)) {
            return;
        }
        int missing = receipt.legacySubscribers - message.legacyAcknowledged;
        if (missing <= 0) {
            silentLegacy = 0;
            finish(number);
        } else if (missing <= silentLegacy) {
            message.done.tryComplete();
        }
    }

    private void finish(long number) {
        Pending message = pending.remove(number);
        if (message != null) {
            message.timer.cancel();
            message.done.tryComplete();
        }
    }
}
