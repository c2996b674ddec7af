package dev.inlay.inclusion.internal.journal;

import dev.inlay.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Compound writes, durably. A future succeeds once its change is on disk, completes on the context that asked, and fails
 * with a {@link JournalFailure}.
 *
 * <p>A write has one owner, who holds a lease on it. Whoever takes it over raises its fence, and from then on the journal
 * refuses what the earlier owner saves.
 */
public interface Journal {
    /** How long a caller's {@code Idempotency-Key} stands. */
    Duration KEY_LIFE = Duration.ofHours(24);

    /** Digests of a caller's {@code Idempotency-Key}, and of the request that came with it. */
    record Keyed(String key, String fingerprint) {}

    /**
     * The write that a key already stands for.
     *
     * @param owned whether anybody still works on it
     * @param answer what its caller was told; null while it runs, and after a crash
     */
    record Earlier(
            String id,
            String fingerprint,
            WriteState state,
            boolean owned,
            @Nullable Buffer answer) {}

    /**
     * An unfinished write as it is stored.
     *
     * @param values by step; read only for a write that is taken over
     * @param answered whether an answer is kept for its key
     */
    record Stored(
            String id,
            long fence,
            WriteState state,
            Instant began,
            boolean owned,
            boolean answered,
            Json steps,
            Map<Integer, Json> values) {}

    /** What became of a save. */
    enum Verdict {
        SAVED,
        /** Somebody else has taken the write over, or an operator has dismissed it. */
        FENCED,
        /** The write is committed, by a save whose own end was not heard. */
        COMMITTED
    }

    /** Opens a file or a {@code postgresql://} URL. A database that is down is no failure: it is tried at each use. */
    static Future<Journal> open(Vertx vertx, String location) {
        return Future.succeededFuture(location)
                .map(place -> place.matches("postgres(ql)?://.*") ? new Postgres(place) : new Sqlite(Path.of(place)))
                .compose(database -> SqlJournal.open(vertx, database));
    }

    /** How long a write stays its owner's without a sign of life; zero where only one process has the journal. */
    Duration lease();

    /** Enters a new write, with fence 0; or enters nothing, and gives the earlier write of the same key. */
    Future<Optional<Earlier>> begin(JournalEntry entry, @Nullable Keyed keyed);

    /** Records a write's progress, and renews its lease. */
    Future<Verdict> save(JournalEntry entry);

    /** Renews the leases of writes, given as their fences by id. */
    Future<Void> renew(Map<String, Long> fences);

    /** Ends the leases of writes, given as their fences by id, so that others take them over at once. */
    Future<Void> release(Map<String, Long> fences);

    /** Takes over some of the writes whose lease has run out, but none that this process holds. */
    Future<List<Stored>> claim(Predicate<String> held);

    /** The unfinished writes, oldest first. */
    Future<List<Stored>> unfinished();

    /** How many writes are unfinished, by state. */
    Future<Map<WriteState, Integer>> count();

    /** Takes a write off the list and ends all work on it, unless it is running. It gives the state that it had. */
    Future<Optional<WriteState>> dismiss(String id);

    /** Deletes some of the finished writes that no key needs any more. */
    Future<Void> prune();

    /** Finishes what was asked for, and closes. */
    Future<Void> close();
}
