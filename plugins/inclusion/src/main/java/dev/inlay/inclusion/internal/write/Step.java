package dev.inlay.inclusion.internal.write;

import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import io.vertx.core.Future;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call of a compound write, with all that undoing it takes after a crash. It holds nothing of the caller's. */
final class Step {
    /** Where a step stands. */
    enum Status {
        /** Sent, or about to be, with no answer known. */
        SENT,
        DONE,
        /** Refused, or never sent: it changed nothing. */
        FAILED,
        /** A create that may or may not have happened. */
        IN_DOUBT,
        /** A create that returned a row that was there before, which is not ours to delete. */
        UPSERTED,
        UNDONE,
        UNDO_REFUSED;

        final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    final String method;
    final String service;
    final String resource;
    final String target;
    /** Whether the caller's credentials went with it. */
    final boolean personal;

    Status status = Status.SENT;
    /** What its undo calls, or last met; for the operator. */
    String note = "";
    /** For a create: the entity, and where it is deleted. */
    @Nullable
    Created created;
    /** For a patch. */
    @Nullable
    PatchRecord patch;
    /** For a create on an idempotent service, while this process lives: sends it again, and takes in the answer. */
    @Nullable
    Supplier<Future<Void>> repeat;

    record Created(String id, String service, String deletion) {}

    Step(String method, String service, String resource, String target, boolean personal) {
        this.method = method;
        this.service = service;
        this.resource = resource;
        this.target = target;
        this.personal = personal;
    }

    /** A step as a dead owner left it. */
    static Step read(Json stored, @Nullable Json values) {
        Step step = new Step(
                text(stored, "method"),
                text(stored, "service"),
                text(stored, "resource"),
                text(stored, "target"),
                stored.get("personal") != null);
        step.status =
                Status.valueOf(text(stored, "state").toUpperCase(Locale.ROOT).replace('-', '_'));
        step.note = text(stored, "note");
        Json created = stored.get("created");
        step.created = created == null
                ? null
                : new Created(text(created, "id"), text(created, "service"), text(created, "delete"));
        step.patch = values == null ? null : PatchRecord.read(values);
        if (step.status == Status.SENT && step.isCreate()) {
            step.end(Status.IN_DOUBT, "The gateway stopped before it had recorded the answer");
        }
        return step;
    }

    static String text(Json object, String name) {
        Json value = object.get(name);
        return value == null ? "" : value.text();
    }

    void writeTo(JsonWriter out) {
        out.beginObject();
        out.name("method").value(method).name("service").value(service);
        out.name("resource").value(resource).name("target").value(target);
        out.name("state").value(status.label);
        if (personal) {
            out.name("personal").value(1);
        }
        if (created != null) {
            out.name("created").beginObject().name("id").value(created.id);
            out.name("service").value(created.service).name("delete").value(created.deletion);
            out.endObject();
        }
        if (patch != null) {
            out.name("attributes").beginArray();
            Attributes.of(patch.sent()).keySet().forEach(out::value);
            out.endArray();
        }
        if (!note.isEmpty()) {
            out.name("note").value(note);
        }
        out.endObject();
    }

    void end(Status how, String why) {
        status = how;
        note = why;
    }

    boolean isCreate() {
        return method.equals("POST");
    }

    boolean needsUndo() {
        return status == Status.DONE || status == Status.SENT;
    }
}
