package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.JournalEntry;
import dev.inlay.inclusion.internal.journal.JournalFailure;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A compound write's steps, and its entry in the journal. One context owns it. */
final class TransactionLog {
    /** The journal no longer takes this owner's word. */
    static final class Fenced extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final Journal.Verdict verdict;

        Fenced(Journal.Verdict verdict) {
            super(null, null, false, false);
            this.verdict = verdict;
        }
    }

    /** The caller's key stands for an earlier write, so this one has not begun. */
    static final class Repeated extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final transient Journal.Earlier earlier;

        Repeated(Journal.Earlier earlier) {
            super(null, null, false, false);
            this.earlier = earlier;
        }
    }

    final String id;
    final long fence;
    /** Its method and its path on the route's service. The query is left out, since it may hold credentials. */
    final String request;

    final List<Step> steps = new ArrayList<>();
    /** Why it is being undone. */
    String cause = "";
    /** The step that was sent last, until the journal knows how it ended. */
    @Nullable
    Step unrecorded;

    private final Journal journal;
    private final Journal.@Nullable Keyed keyed;
    private final Map<Integer, PatchRecord> savedPatches = new HashMap<>();
    private WriteState state = WriteState.RUNNING;
    private @Nullable Buffer answer;
    private boolean answered;
    private boolean begun;

    TransactionLog(Journal journal, String request, Journal.@Nullable Keyed keyed) {
        this(journal, newId(), 0, request, keyed);
    }

    private TransactionLog(Journal journal, String id, long fence, String request, Journal.@Nullable Keyed keyed) {
        this.journal = journal;
        this.id = id;
        this.fence = fence;
        this.request = request;
        this.keyed = keyed;
    }

    /** A write that has been taken over. */
    static TransactionLog of(Journal journal, Journal.Stored stored) {
        TransactionLog write = new TransactionLog(
                journal, stored.id(), stored.fence(), Attributes.text(stored.steps(), "request"), null);
        for (Json step : requireNonNull(stored.steps().get("steps")).children()) {
            write.steps.add(Step.read(step, stored.values().get(write.steps.size())));
        }
        String cause = Attributes.text(stored.steps(), "cause");
        write.cause = cause.isEmpty() ? "The gateway stopped in the middle of the write" : cause;
        write.state = stored.state();
        write.answered = stored.answered();
        write.begun = true;
        return write;
    }

    /** A version 7 UUID. It starts with the time, so that the journal's newest rows share their pages. */
    private static String newId() {
        UUID random = UUID.randomUUID();
        long high = System.currentTimeMillis() << 16 | 0x7000 | (random.getMostSignificantBits() & 0xFFF);
        return new UUID(high, random.getLeastSignificantBits()).toString();
    }

    WriteState state() {
        return state;
    }

    /** Whether the journal has it, or may have. */
    boolean isBegun() {
        return begun;
    }

    /** What is left of it, if it goes no further. */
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

    /** Whether trying again could undo more of it. */
    boolean hasWorkLeft() {
        return steps.stream().anyMatch(step -> step.needsUndo() || step.resend() != null);
    }

    /** Takes its outcome as its state, and what the caller is told as the answer for its key, from the next save on. */
    void settle(@Nullable Buffer told) {
        state = outcome();
        if (told != null) {
            answer = told;
            answered = true;
        }
    }

    /** Records it as it stands. It fails with {@link Fenced}, {@link Repeated} or {@link JournalFailure}. */
    Future<Void> save() {
        return save(state, answer);
    }

    Future<Void> commit(@Nullable Buffer told) {
        return save(WriteState.COMMITTED, told);
    }

    private Future<Void> save(WriteState as, @Nullable Buffer told) {
        Map<Integer, PatchRecord> patches = new HashMap<>();
        Map<Integer, Json> values = new HashMap<>();
        for (int i = 0; i < steps.size() && !as.isFinished(); i++) {
            PatchRecord patch = steps.get(i).patch();
            if (patch != null && patch != savedPatches.get(i)) {
                patches.put(i, patch);
                values.put(i, patch.toJson());
            }
        }
        boolean owned = as == WriteState.RUNNING || (!as.isFinished() && hasWorkLeft());
        JournalEntry entry = new JournalEntry(
                id, fence, as, owned, document(as), values, told, answered || as != WriteState.ROLLED_BACK);
        return (begun ? update(entry) : begin(entry)).map(saved -> {
            savedPatches.putAll(patches);
            unrecorded = null;
            return null;
        });
    }

    private Future<Void> begin(JournalEntry entry) {
        return journal.begin(entry, keyed)
                .onFailure(failure -> begun = failure instanceof JournalFailure known && known.isUncertain())
                .compose(earlier -> {
                    begun = earlier.isEmpty();
                    return begun ? Future.succeededFuture() : Future.failedFuture(new Repeated(earlier.get()));
                });
    }

    private Future<Void> update(JournalEntry entry) {
        return journal.save(entry)
                .compose(verdict -> verdict == Journal.Verdict.SAVED
                        ? Future.succeededFuture()
                        : Future.failedFuture(new Fenced(verdict)));
    }

    private Buffer document(WriteState as) {
        JsonWriter out = new JsonWriter(1024, size -> {}).beginObject();
        if (!as.isFinished()) {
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
