package dev.inlay.inclusion.internal.journal;

import dev.inlay.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The durable log of compound writes, from which they are undone after a crash. Each future succeeds once its change
 * is on disk, completes on the calling Vert.x context, and fails with a {@link JournalFailure}.
 *
 * <p>A write has one owner, the replica that holds its lease. A replica that takes the write over raises its fencing
 * token ({@code fence}), and the journal then rejects saves from the earlier owner.
 */
public interface Journal {
    /** How long a caller's {@code Idempotency-Key} stays valid. */
    Duration KEY_TTL = Duration.ofHours(24);

    /** Digests of a caller's {@code Idempotency-Key}, and of the request that came with it. */
    record KeyDigests(String key, String fingerprint) {}

    /** One name of an idempotency key that has several. The journal stores the key's secret under it, encrypted. */
    interface KeyAlias {
        String digest();

        byte[] encrypt(byte[] secret);

        byte[] decrypt(byte[] stored);
    }

    /**
     * The earlier write that used the same idempotency key.
     *
     * @param response the encrypted response that its caller got, or null while it runs and after a crash
     */
    record EarlierWrite(
            String id,
            String fingerprint,
            WriteState state,
            @Nullable Buffer response) {}

    /**
     * An unfinished write as it is stored.
     *
     * @param values the patch records by step index, which are read only for a write that is taken over
     */
    record StoredWrite(
            String id,
            long fence,
            WriteState state,
            Instant began,
            boolean owned,
            Json steps,
            Map<Integer, Json> values) {}

    /** The result of a save. */
    enum SaveResult {
        SAVED,
        /** Another replica has taken the write over, or an operator has dismissed it. */
        FENCED,
        /** An earlier save committed the write, but its confirmation was lost. */
        COMMITTED
    }

    /**
     * Opens a SQLite file or a {@code postgresql://} URL. It succeeds even if the database is down, because each use
     * reconnects.
     */
    static Future<Journal> open(Vertx vertx, String location) {
        return Future.succeededFuture(location).map(Database::at).compose(database -> SqlJournal.open(vertx, database));
    }

    /** Returns whether a journal has unfinished writes or may get some from other replicas. It changes nothing. */
    static Future<Boolean> mayHoldWrites(Vertx vertx, String location) {
        return vertx.executeBlocking(() -> Database.at(location).mayHoldWrites(), false);
    }

    /** Returns how long a lease lasts without renewal, or zero if only one process can use the journal. */
    Duration lease();

    /**
     * Inserts a new write with fence 0. If its idempotency key is already in use, returns the earlier write instead.
     */
    Future<Optional<EarlierWrite>> begin(JournalEntry entry, @Nullable KeyDigests keyDigests);

    /**
     * Finds the secret of an idempotency key that has several names. It takes each alias in turn: a known one replaces
     * the secret with its own, and a new one is given the secret so far. An alias never changes while it is in use.
     * The last alias must be the given secret's own, and a write that is stored under it keeps that secret.
     */
    Future<byte[]> followAliases(List<? extends KeyAlias> aliases, byte[] secret);

    /** Records a write's progress, and renews its lease. */
    Future<SaveResult> save(JournalEntry entry);

    /** Renews the leases of writes, given as their fences by id. */
    Future<Void> renew(Map<String, Long> fences);

    /** Ends the leases of writes, given as their fences by id, so that others take them over at once. */
    Future<Void> release(Map<String, Long> fences);

    /** Takes over a batch of writes whose leases have expired, except those that this process holds. */
    Future<List<StoredWrite>> claim(Predicate<String> held);

    /** Returns the unfinished writes, oldest first. */
    Future<List<StoredWrite>> unfinished();

    /** Counts the unfinished writes by state. */
    Future<Map<WriteState, Integer>> count();

    /**
     * Removes a write from the unfinished list and ends all work on it, unless it is running. Returns the state that
     * it had.
     */
    Future<Optional<WriteState>> dismiss(String id);

    /** Deletes a batch of finished writes that no idempotency key needs any more. */
    Future<Void> prune();

    /** Finishes the queued work, and closes the journal. */
    Future<Void> close();
}
