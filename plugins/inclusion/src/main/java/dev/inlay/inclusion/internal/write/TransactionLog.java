package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.JournalEntry;
import dev.inlay.inclusion.internal.journal.JournalFailure;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Holds the steps of one compound write, and saves them to the journal. Only one Vert.x context uses it. */
final class TransactionLog {
    /**
     * Signals that the journal rejected a save, because this replica no longer owns the write or it is already
     * committed.
     */
    static final class Fenced extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final Journal.SaveResult result;

        Fenced(Journal.SaveResult result) {
            super(null, null, false, false);
            this.result = result;
        }
    }

    /** Signals that an earlier write used the same idempotency key, so this one has not begun. */
    static final class DuplicateKey extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final transient Journal.EarlierWrite earlier;

        DuplicateKey(Journal.EarlierWrite earlier) {
            super(null, null, false, false);
            this.earlier = earlier;
        }
    }

    final String id;
    final long fence;
    /** The request's method and upstream path. The query is left out, since it may hold credentials. */
    final String request;

    final List<Step> steps = new ArrayList<>();
    /** The reason for the rollback. */
    String cause = "";
    /** The step that was sent last, until the journal knows how it ended. */
    @Nullable
    Step unrecorded;

    /** The headers of the response to the root's call. They are not saved. */
    @Nullable
    MultiMap rootHeaders;

    private final Journal journal;
    private final Journal.@Nullable KeyDigests keyDigests;
    private final Map<Integer, PatchRecord> savedPatches = new HashMap<>();
    private WriteState state = WriteState.RUNNING;
    private @Nullable Buffer response;
    private boolean begun;

    TransactionLog(Journal journal, String request, Journal.@Nullable KeyDigests keyDigests) {
        this(journal, newId(), 0, request, keyDigests);
    }

    private TransactionLog(
            Journal journal, String id, long fence, String request, Journal.@Nullable KeyDigests keyDigests) {
        this.journal = journal;
        this.id = id;
        this.fence = fence;
        this.request = request;
        this.keyDigests = keyDigests;
    }

    /** Restores a write that this replica has taken over. */
    static TransactionLog of(Journal journal, Journal.StoredWrite stored) {
        TransactionLog write = new TransactionLog(
                journal, stored.id(), stored.fence(), JsonObjects.text(stored.steps(), "request"), null);
        for (Json step : requireNonNull(stored.steps().get("steps")).children()) {
            write.steps.add(Step.read(step, stored.values().get(write.steps.size())));
        }
        String cause = JsonObjects.text(stored.steps(), "cause");
        write.cause = cause.isEmpty() ? "The gateway stopped in the middle of the write" : cause;
        write.state = stored.state();
        write.begun = true;
        return write;
    }

    /** Returns a version 7 UUID. It starts with the time, so that the journal's newest rows share database pages. */
    private static String newId() {
        UUID random = UUID.randomUUID();
        long high = System.currentTimeMillis() << 16 | 0x7000 | (random.getMostSignificantBits() & 0xFFF);
        return new UUID(high, random.getLeastSignificantBits()).toString();
    }

    WriteState state() {
        return state;
    }

    /** Returns whether the journal has, or may have, an entry for this write. */
    boolean isBegun() {
        return begun;
    }

    /** Returns the outcome that the write has if the rollback stops now. */
    WriteState outcome() {
        if (has(Step.State.IN_DOUBT)) {
            return WriteState.IN_DOUBT;
        }
        if (has(Step.State.UNDO_REFUSED) || has(Step.State.UPSERTED)) {
            return WriteState.ROLLBACK_FAILED;
        }
        return steps.stream().anyMatch(Step::needsUndo) ? WriteState.ROLLBACK_PENDING : WriteState.ROLLED_BACK;
    }

    private boolean has(Step.State status) {
        return steps.stream().anyMatch(step -> step.state() == status);
    }

    /** Returns whether another rollback attempt could undo more. */
    boolean hasWorkLeft() {
        return steps.stream().anyMatch(Step::hasWorkLeft);
    }

    /**
     * Sets the state to the current outcome, and keeps the response for the idempotency key. The next save stores
     * both.
     */
    void settle(@Nullable Buffer encryptedResponse) {
        state = outcome();
        if (encryptedResponse != null) {
            response = encryptedResponse;
        }
    }

    /** Saves the current state. It fails with {@link Fenced}, {@link DuplicateKey} or {@link JournalFailure}. */
    Future<Void> save() {
        return save(state, response);
    }

    Future<Void> commit(@Nullable Buffer encryptedResponse) {
        return save(WriteState.COMMITTED, encryptedResponse);
    }

    private Future<Void> save(WriteState newState, @Nullable Buffer encryptedResponse) {
        Map<Integer, PatchRecord> patches = new HashMap<>();
        Map<Integer, Json> values = new HashMap<>();
        for (int i = 0; i < steps.size() && !newState.isFinished(); i++) {
            PatchRecord patch = steps.get(i).patch();
            if (patch != null && patch != savedPatches.get(i)) {
                patches.put(i, patch);
                values.put(i, patch.toJson());
            }
        }
        boolean owned = newState == WriteState.RUNNING || (!newState.isFinished() && hasWorkLeft());
        JournalEntry entry =
                new JournalEntry(id, fence, newState, owned, document(newState), values, encryptedResponse);
        return (begun ? update(entry) : begin(entry)).map(saved -> {
            savedPatches.putAll(patches);
            unrecorded = null;
            return null;
        });
    }

    private Future<Void> begin(JournalEntry entry) {
        return journal.begin(entry, keyDigests)
                .onFailure(failure -> begun = failure instanceof JournalFailure known && known.isUncertain())
                .compose(earlier -> {
                    begun = earlier.isEmpty();
                    return begun ? Future.succeededFuture() : Future.failedFuture(new DuplicateKey(earlier.get()));
                });
    }

    private Future<Void> update(JournalEntry entry) {
        return journal.save(entry)
                .compose(result -> result == Journal.SaveResult.SAVED
                        ? Future.succeededFuture()
                        : Future.failedFuture(new Fenced(result)));
    }

    private Buffer document(WriteState newState) {
        JsonWriter out = new JsonWriter(1024, size -> {}).beginObject();
        if (!newState.isFinished()) {
            out.name("request").value(request);
            if (!cause.isEmpty()) {
                out.name("cause").value(cause);
            }
            out.name("steps").beginArray();
            steps.forEach(step -> step.writeTo(out));
            out.endArray();
        }
        return Buffer.buffer(out.endObject().toBytes());
    }
}
