package dev.inlay.inclusion.internal.write;

import static dev.inlay.inclusion.internal.payload.JsonObjects.text;
import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import io.vertx.core.Future;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One upstream call of a compound write, with everything that is needed to undo it after a crash. It holds none of the
 * caller's credentials. Its state changes only through the methods here, which throw on an illegal transition.
 */
final class Step {
    /** The states of a step. Their labels are part of the journal's stored format. */
    enum State {
        /** The call was sent, or is about to be, and its effect is not known. */
        SENT,
        /** The service made the change. */
        DONE,
        /** The call was refused or never sent, so it changed nothing. */
        FAILED,
        /** The call is a create with no clear end, or a patch with no response. It may yet take effect. */
        IN_DOUBT,
        /** The call is a create that may have returned an existing row, which the gateway must not delete. */
        UPSERTED,
        /** The change has been reversed. */
        UNDONE,
        /** The service refused to reverse the change. */
        UNDO_REFUSED;

        final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

        private boolean canBecome(State next, boolean create) {
            return switch (next) {
                // A patch is sent again after a version conflict, and stays SENT while its effect is unknown.
                case SENT -> this == SENT || (this == FAILED && !create);
                // Resending a create, or reading a patched row, can reveal how a call that is in doubt ended.
                case DONE, IN_DOUBT -> this == SENT || this == IN_DOUBT;
                case UPSERTED -> create && (this == SENT || this == IN_DOUBT);
                case FAILED -> this == SENT || this == FAILED || (this == IN_DOUBT && create);
                // A patch that is in doubt, or could not be undone, disappears when its entity is deleted.
                case UNDONE -> this == SENT || this == DONE || ((this == UNDO_REFUSED || this == IN_DOUBT) && !create);
                case UNDO_REFUSED -> this == SENT || this == DONE;
            };
        }
    }

    final String method;
    final String service;
    final String resource;
    final String target;
    /** Whether the call carried the caller's credentials. */
    final boolean usedCallerCredentials;

    private State state = State.SENT;

    /** Tells the operator why the step is in its state, or why its undo is waiting. */
    private String note = "";

    private @Nullable Created created;
    private @Nullable PatchRecord patch;
    private @Nullable Supplier<Future<Void>> resend;
    /** For a patch of a row that the same write created, that row's id. */
    private String ownRow = "";
    /** Whether the service has answered a patch that is still {@code SENT}, so that it cannot take effect later. */
    private boolean answered;
    /** Whether the gateway is still looking for the values of a patch that is in doubt. */
    private boolean watched;
    /** This alone is set by other writes, on their own threads. */
    private volatile boolean overwritten;

    /** The id of a created entity, and the service and URL at which it can be deleted. */
    record Created(String id, String service, String deletion) {}

    private Step(String method, String service, String resource, String target, boolean usedCallerCredentials) {
        this.method = method;
        this.service = service;
        this.resource = resource;
        this.target = target;
        this.usedCallerCredentials = usedCallerCredentials;
    }

    static Step forCreate(String service, String resource, String target, boolean usedCallerCredentials) {
        return new Step("POST", service, resource, target, usedCallerCredentials);
    }

    static Step forPatch(
            String service, String resource, String target, boolean usedCallerCredentials, PatchRecord patch) {
        Step step = new Step("PATCH", service, resource, target, usedCallerCredentials);
        step.patch = patch;
        return step;
    }

    /** Restores a step that a stopped gateway left in the journal. */
    static Step read(Json stored, @Nullable Json values) {
        Step step = new Step(
                text(stored, "method"),
                text(stored, "service"),
                text(stored, "resource"),
                text(stored, "target"),
                stored.get("personal") != null);
        step.state =
                State.valueOf(text(stored, "state").toUpperCase(Locale.ROOT).replace('-', '_'));
        step.note = text(stored, "note");
        Json created = stored.get("created");
        step.created = created == null
                ? null
                : new Created(text(created, "id"), text(created, "service"), text(created, "delete"));
        step.patch = values == null ? null : PatchRecord.read(values);
        step.ownRow = text(stored, "row");
        step.answered = stored.get("answered") != null;
        step.watched = stored.get("watched") != null;
        if (step.state == State.SENT && !step.answered) {
            step.markUnanswered("The gateway stopped before it had recorded the answer");
        }
        return step;
    }

    void writeTo(JsonWriter out) {
        out.beginObject();
        out.name("method").value(method).name("service").value(service);
        out.name("resource").value(resource).name("target").value(target);
        out.name("state").value(state.label);
        if (usedCallerCredentials) {
            out.name("personal").value(1);
        }
        if (created != null) {
            out.name("created").beginObject().name("id").value(created.id);
            out.name("service").value(created.service).name("delete").value(created.deletion);
            out.endObject();
        }
        if (patch != null) {
            out.name("attributes").beginArray();
            sentAttributes().forEach(out::value);
            out.endArray();
        }
        // Earlier releases ignore these three members. They leave a patch that is in doubt to the operator.
        if (!ownRow.isEmpty()) {
            out.name("row").value(ownRow);
        }
        if (answered) {
            out.name("answered").value(1);
        }
        if (watched) {
            out.name("watched").value(1);
        }
        if (!note.isEmpty()) {
            out.name("note").value(note);
        }
        out.endObject();
    }

    void markSent() {
        moveTo(State.SENT, "");
    }

    void markFailed(String reason) {
        moveTo(State.FAILED, reason);
    }

    /**
     * Records a response that leaves the call's effect unknown. A patch can still be undone by comparing values; a
     * create cannot.
     */
    void markUnknown(String reason) {
        moveTo(isCreate() ? State.IN_DOUBT : State.SENT, reason);
        answered = !isCreate();
    }

    /** Records that the call got no response, so the service may still be working on it. */
    void markUnanswered(String reason) {
        moveTo(State.IN_DOUBT, reason);
        watched = !isCreate();
    }

    /** Leaves a patch that is in doubt to the operator. */
    void stopWatching(String reason) {
        require(watched, State.IN_DOUBT);
        moveTo(State.IN_DOUBT, reason);
    }

    /** Records that a later write patches the same attributes, so their values no longer show what this one did. */
    void markOverwritten() {
        overwritten = true;
    }

    /** Records that this patch is to a row which its own write created. */
    void markOwnRow(String id) {
        ownRow = id;
    }

    void markCreated(Created entity) {
        require(isCreate(), State.DONE);
        moveTo(State.DONE, "");
        created = entity;
    }

    void markUpserted(Created entity, String reason) {
        moveTo(State.UPSERTED, reason);
        created = entity;
    }

    /** Records a successful patch, with the entity from the service's response if there was one. */
    void markPatched(@Nullable Json entity) {
        require(!isCreate(), State.DONE);
        moveTo(State.DONE, "");
        if (entity != null) {
            patch = requireNonNull(patch).withStoredValues(entity);
        }
    }

    void markUndone() {
        moveTo(State.UNDONE, "");
    }

    void markUndoRefused(String reason) {
        moveTo(State.UNDO_REFUSED, reason);
    }

    /** Records why the undo must be tried again later. The state stays as it is. */
    void postponeUndo(String reason) {
        require(needsUndo() || watched, State.UNDONE);
        note = reason;
    }

    /** Lets a create that is in doubt be sent again, to learn how it ended. This is not stored in the journal. */
    void allowResend(Supplier<Future<Void>> action) {
        require(state == State.IN_DOUBT && isCreate(), State.IN_DOUBT);
        resend = action;
    }

    void stopResending() {
        resend = null;
    }

    private void moveTo(State next, String reason) {
        require(state.canBecome(next, isCreate()), next);
        state = next;
        note = reason;
        answered = false;
        watched = false;
    }

    private void require(boolean legal, State next) {
        if (!legal) {
            throw new IllegalStateException("A " + method + " step cannot go from " + state + " to " + next);
        }
    }

    State state() {
        return state;
    }

    @Nullable
    Created created() {
        return created;
    }

    @Nullable
    PatchRecord patch() {
        return patch;
    }

    /** Returns the action that sends this create again, or null if it is not to be resent. */
    @Nullable
    Supplier<Future<Void>> resend() {
        return resend;
    }

    boolean isCreate() {
        return method.equals("POST");
    }

    boolean isWatched() {
        return watched;
    }

    boolean isOverwritten() {
        return overwritten;
    }

    boolean hasSameTarget(Step other) {
        return service.equals(other.service) && target.equals(other.target);
    }

    /** Returns the names of the attributes in this patch. A create has none. */
    Set<String> sentAttributes() {
        return patch == null ? Set.of() : JsonObjects.of(patch.sent()).keySet();
    }

    /** Returns the names of the attributes to which this patch gives new values. */
    Set<String> changedAttributes() {
        return patch == null ? Set.of() : patch.changedAttributes();
    }

    /** Returns whether this is a patch of the row that a create made, and is in doubt or could not be undone. */
    boolean isUnsettledPatchOf(Step create) {
        Created row = requireNonNull(create.created);
        return !isCreate()
                && (state == State.IN_DOUBT || state == State.UNDO_REFUSED)
                && ((resource.equals(create.resource) && ownRow.equals(row.id))
                        || (service.equals(row.service) && target.equals(row.deletion)));
    }

    /** Returns whether another rollback attempt could undo this step, or learn how it ended. */
    boolean hasWorkLeft() {
        return needsUndo() || watched || resend != null;
    }

    boolean needsUndo() {
        return state == State.DONE || state == State.SENT;
    }
}
