package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.EntityBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the upstream calls of a compound write. Each step is saved to the journal before it is sent. */
record StepExecutor(TransactionLog write, Courier courier, EntityUrls urls, WatchedPatches watched) {
    /**
     * An entity that has been written.
     *
     * @param id its id as it appears in URLs
     * @param echoed whether the entity came from the service's response, rather than from the request
     */
    record Written(Reply reply, Key id, Json entity, boolean echoed) {}

    /** Reads an entity, bypassing the cache. */
    Future<EntityLocation.Version> read(String label, EntityLocation location, Call.Rights rights) {
        return read(label, location, rights, body -> {});
    }

    /** Reads an entity, and passes the whole response body to a check that may throw. */
    Future<EntityLocation.Version> read(
            String label, EntityLocation location, Call.Rights rights, Consumer<Json> check) {
        String what = "Reading " + label;
        return send(what, location.read(rights), null).map(reply -> {
            EntityLocation.Version version = location.version(reply);
            if (version == null) {
                throw reply.isSuccess()
                        ? new WriteFailure(
                                502, what + " failed: the service '" + location.service() + "' sent no entity", reply)
                        : WriteFailure.of(what, location.service(), reply);
            }
            check.accept(requireNonNull(reply.json()));
            return version;
        });
    }

    Future<Written> create(String label, EntityLocation location, EntityBody body, Call.Rights rights) {
        String what = "Creating " + label;
        Step step = Step.forCreate(
                location.service().name(),
                location.resource().name(),
                location.target(),
                courier.isKnownTo(location.service()));
        write.steps.add(step);
        Call call = location.write("POST", body.json(), Map.of(), key(), rights);
        return record(step)
                .compose(recorded -> send(what, call, step))
                .map(reply -> StepResponses.created(what, step, location, body, reply, urls))
                .recover(failure -> {
                    if (step.state() == Step.State.IN_DOUBT
                            && location.service().writing().idempotent()) {
                        step.allowResend(() -> resend(what, step, location, body, call));
                    }
                    return Future.failedFuture(failure);
                });
    }

    /** Sends a create again under the same key, to learn what became of it. */
    private Future<Void> resend(String what, Step step, EntityLocation location, EntityBody body, Call call) {
        return courier.send(call)
                .map(reply -> {
                    // Any other error, such as 409 or 401, may apply only to the resend and not to the first call.
                    if (reply.status() / 100 == 2 || reply.status() == 400 || reply.status() == 422) {
                        step.stopResending();
                        StepResponses.created(what, step, location, body, reply, urls);
                    }
                    return reply;
                })
                .otherwiseEmpty()
                .mapEmpty();
    }

    /** Sends the caller's patch for an entity that was read earlier. */
    Future<Written> patch(
            String label, EntityLocation location, Key id, Json before, EntityBody body, Call.Rights rights) {
        String what = "Changing " + label;
        Step step = addPatch(location, PatchRecord.of(location.format(), before, body.attributes()));
        Call call = location.write("PATCH", body.json(), Map.of(), key(), rights);
        return record(step).compose(recorded -> send(what, call, step)).map(reply -> {
            Json echoed = StepResponses.patched(what, step, location, reply);
            Json known = StepResponses.sent(location, body);
            for (JsonPath part : location.resource().id()) {
                known = JsonObjects.with(
                        known,
                        part.parts(),
                        requireNonNullElse(part.get(before), id.values().get(0)));
            }
            return new Written(reply, id, requireNonNullElse(echoed, known), echoed != null);
        });
    }

    /**
     * Patches the root to link it to its children. Writing a child may have changed the root's version, so a conflict
     * is retried once.
     *
     * @param created the root's id if this write created it, or else null
     */
    Future<Reply> link(
            String label,
            EntityLocation location,
            EntityLocation.Version latest,
            Json attributes,
            @Nullable Key created) {
        String what = "Linking " + label + " to its children";

        PatchRecord patch = PatchRecord.of(location.format(), latest.entity(), attributes);
        Step step = addPatch(location, patch);
        if (created != null) {
            step.markOwnRow(created.text());
        }
        BiFunction<EntityLocation.Version, String, Future<Reply>> attempt = (version, key) -> send(
                what,
                location.write(
                        "PATCH",
                        location.format().patch(attributes, version.entity()),
                        version.preconditions(),
                        key,
                        Call.Rights.CALLER),
                step);
        return record(step)
                .compose(recorded -> attempt.apply(latest, key()))
                .compose(reply -> {
                    if (!EntityLocation.isConflict(reply)) {
                        return Future.succeededFuture(reply);
                    }
                    step.markFailed(StepResponses.statusNote(reply));
                    return read(label, location, Call.Rights.CALLER)
                            .compose(read -> patch.stillApplies(read.entity())
                                    ? record(step)
                                            .compose(recorded -> attempt.apply(latest.renewed(read), key() + "-again"))
                                    : Future.succeededFuture(reply));
                })
                .map(reply -> {
                    StepResponses.patched(what, step, location, reply);
                    return reply;
                });
    }

    private Step addPatch(EntityLocation location, PatchRecord patch) {
        Step step = Step.forPatch(
                location.service().name(),
                location.resource().name(),
                location.target(),
                courier.isKnownTo(location.service()),
                patch);
        write.steps.add(step);
        return step;
    }

    private String key() {
        return write.id + "-" + write.steps.size();
    }

    /**
     * Saves the step as sent. It fails, so that nothing is sent, if the journal is down or the write was taken over.
     */
    private Future<Void> record(Step step) {
        step.markSent();
        return write.save().transform(saved -> {
            if (saved.failed()) {
                step.markFailed("It was not sent");
                return Future.failedFuture(saved.cause());
            }
            write.unrecorded = step;
            watched.yieldTo(step);
            return Future.succeededFuture();
        });
    }

    private Future<Reply> send(String what, Call call, @Nullable Step step) {
        return courier.send(call)
                .map(reply -> {
                    if (call.rights() == Call.Rights.REQUEST) {
                        write.rootHeaders = reply.headers();
                    }
                    return reply;
                })
                .recover(failure -> {
                    Unanswered unanswered = failure instanceof Unanswered known
                            ? known
                            : new Unanswered(502, "The call to the service '" + call.service() + "' broke off", true);
                    if (step != null && unanswered.sent()) {
                        step.markUnanswered(unanswered.detail());
                    } else if (step != null) {
                        step.markFailed(unanswered.detail());
                    }
                    return Future.failedFuture(WriteFailure.of(what, unanswered));
                });
    }
}
