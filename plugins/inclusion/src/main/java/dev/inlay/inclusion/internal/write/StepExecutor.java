package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.inclusion.internal.payload.EntityUrls;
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

/** Sends a write's steps, each in the journal first, and notes what each answer says about undoing it. */
record StepExecutor(TransactionLog write, Courier courier, EntityUrls targets) {
    /**
     * An entity that has been written.
     *
     * @param id as its URLs hold it
     * @param echoed whether the entity is the service's own word, not just what was sent
     */
    record Written(Reply reply, Key id, Json entity, boolean echoed) {}

    /** Reads an entity, past the cache. */
    Future<EntityLocation.Version> read(String label, EntityLocation place) {
        return read(label, place, body -> {});
    }

    /** Reads an entity, and shows the whole body to a check that may throw. */
    Future<EntityLocation.Version> read(String label, EntityLocation place, Consumer<Json> check) {
        String what = "Reading " + label;
        return send(what, place.read(Call.Rights.CALLER), null).map(reply -> {
            EntityLocation.Version version = place.version(reply);
            if (version == null) {
                throw reply.status() / 100 == 2
                        ? new WriteFailure(
                                502, what + " failed: the service '" + place.service() + "' sent no entity", reply)
                        : WriteFailure.of(what, place.service(), reply);
            }
            check.accept(requireNonNull(reply.json()));
            return version;
        });
    }

    Future<Written> create(String label, EntityLocation place, Json data, Call.Rights rights) {
        String what = "Creating " + label;
        Step step = Step.forCreate(
                place.service().name(), place.resource().name(), place.target(), courier.isKnownTo(place.service()));
        write.steps.add(step);
        Call call = place.write("POST", place.shape().body(data), Map.of(), key(), rights);
        return record(step)
                .compose(recorded -> send(what, call, step))
                .map(reply -> StepResponses.created(what, step, place, data, reply, targets))
                .recover(failure -> {
                    if (step.state() == Step.State.IN_DOUBT
                            && place.service().writing().idempotent()) {
                        step.allowResend(() -> repeat(what, step, place, data, call));
                    }
                    return Future.failedFuture(failure);
                });
    }

    /** Sends a create again under the same key, to learn what became of it. */
    private Future<Void> repeat(String what, Step step, EntityLocation place, Json data, Call call) {
        return courier.send(call)
                .map(reply -> {
                    // Any other refusal, such as 409 or 401, may be of the repeat alone.
                    if (reply.status() / 100 == 2 || reply.status() == 400 || reply.status() == 422) {
                        step.stopResending();
                        StepResponses.created(what, step, place, data, reply, targets);
                    }
                    return reply;
                })
                .otherwiseEmpty()
                .mapEmpty();
    }

    /** The caller's own patch, of an entity that was read before. */
    Future<Written> patch(String label, EntityLocation place, Key id, Json before, Json data, Call.Rights rights) {
        String what = "Changing " + label;
        Step step = addPatch(place, PatchRecord.of(place.shape(), before, requireNonNull(data.get("attributes"))));
        Call call = place.write("PATCH", place.shape().body(data), Map.of(), key(), rights);
        return record(step).compose(recorded -> send(what, call, step)).map(reply -> {
            Json echoed = StepResponses.patched(what, step, place, reply);
            Json known = StepResponses.sent(place, data);
            for (JsonPath part : place.resource().id()) {
                known = Attributes.with(
                        known,
                        part.parts(),
                        requireNonNullElse(part.get(before), id.values().get(0)));
            }
            return new Written(reply, id, requireNonNullElse(echoed, known), echoed != null);
        });
    }

    /** The gateway's own patch. A child may have moved the root's version on, so a conflict earns a second try. */
    Future<Reply> link(String label, EntityLocation place, EntityLocation.Version latest, Json attributes) {
        String what = "Linking " + label + " to its children";

        PatchRecord patch = PatchRecord.of(place.shape(), latest.entity(), attributes);
        Step step = addPatch(place, patch);
        BiFunction<EntityLocation.Version, String, Future<Reply>> attempt = (version, key) -> send(
                what,
                place.write(
                        "PATCH",
                        place.shape().patch(attributes, version.entity()),
                        version.guard(),
                        key,
                        Call.Rights.CALLER),
                step);
        return record(step)
                .compose(recorded -> attempt.apply(latest, key()))
                .compose(reply -> {
                    if (!EntityLocation.isConflict(reply)) {
                        return Future.succeededFuture(reply);
                    }
                    step.markFailed(StepResponses.answered(reply));
                    return read(label, place)
                            .compose(read -> patch.isStillDue(read.entity())
                                    ? record(step)
                                            .compose(recorded -> attempt.apply(latest.renewed(read), key() + "-again"))
                                    : Future.succeededFuture(reply));
                })
                .map(reply -> {
                    StepResponses.patched(what, step, place, reply);
                    return reply;
                });
    }

    private Step addPatch(EntityLocation place, PatchRecord patch) {
        Step step = Step.forPatch(
                place.service().name(),
                place.resource().name(),
                place.target(),
                courier.isKnownTo(place.service()),
                patch);
        write.steps.add(step);
        return step;
    }

    private String key() {
        return write.id + "-" + write.steps.size();
    }

    /** It fails, and so nothing is sent, if the journal is down or the write is no longer ours. */
    private Future<Void> record(Step step) {
        step.markSent();
        return write.save().transform(saved -> {
            if (saved.failed()) {
                step.markFailed("It was not sent");
                return Future.failedFuture(saved.cause());
            }
            write.unrecorded = step;
            return Future.succeededFuture();
        });
    }

    private Future<Reply> send(String what, Call call, @Nullable Step step) {
        return courier.send(call).recover(failure -> {
            Unanswered unanswered = failure instanceof Unanswered known
                    ? known
                    : new Unanswered(502, "The call to the service '" + call.service() + "' broke off", true);
            if (step != null && unanswered.sent()) {
                step.markUnknown(unanswered.detail());
            } else if (step != null) {
                step.markFailed(unanswered.detail());
            }
            return Future.failedFuture(WriteFailure.of(what, unanswered));
        });
    }
}
