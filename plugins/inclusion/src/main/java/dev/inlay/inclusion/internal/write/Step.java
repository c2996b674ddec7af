package dev.inlay.inclusion.internal.write;

import static dev.inlay.inclusion.internal.payload.JsonObjects.text;
import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import io.vertx.core.Future;
import java.util.Locale;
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
        /** The call is a create that may or may not have happened. */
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
                // Resending a create that is in doubt can reveal how it ended.
                case DONE -> this == SENT || this == IN_DOUBT;
                case IN_DOUBT, UPSERTED -> create && (this == SENT || this == IN_DOUBT);
                case FAILED -> this == SENT || this == IN_DOUBT || this == FAILED;
                // A patch that could not be undone disappears when its entity is deleted.
                case UNDONE -> this == SENT || this == DONE || (this == UNDO_REFUSED && !create);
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
        if (step.state == State.SENT && step.isCreate()) {
            step.markUnknown("The gateway stopped before it had recorded the answer");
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
            JsonObjects.of(patch.sent()).keySet().forEach(out::value);
            out.endArray();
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

    /** Records that the call's effect is unknown. A patch can still be undone by comparing values; a create cannot. */
    void markUnknown(String reason) {
        moveTo(isCreate() ? State.IN_DOUBT : State.SENT, reason);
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
        require(needsUndo(), State.UNDONE);
        note = reason;
    }

    /** Lets a create that is in doubt be sent again, to learn how it ended. This is not stored in the journal. */
    void allowResend(Supplier<Future<Void>> action) {
        require(state == State.IN_DOUBT, State.IN_DOUBT);
        resend = action;
    }

    void stopResending() {
        resend = null;
    }

    private void moveTo(State next, String reason) {
        require(state.canBecome(next, isCreate()), next);
        state = next;
        note = reason;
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

    boolean needsUndo() {
        return state == State.DONE || state == State.SENT;
    }
}
