package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends a write's steps, each in the journal first, and notes what each answer says about undoing it. */
record StepExecutor(TransactionLog write, Courier courier, EntityUrls targets) {
    /** Redirects that say that the request was not acted on. Any other may follow a write that took place. */
    private static final Set<Integer> ELSEWHERE = Set.of(301, 307, 308);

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
        Step step = add("POST", place);
        Call call = place.write("POST", place.shape().body(data), Map.of(), key(), rights);
        return record(step)
                .compose(recorded -> send(what, call, step))
                .map(reply -> created(what, step, place, data, reply))
                .recover(failure -> {
                    if (step.status == Step.Status.IN_DOUBT
                            && place.service().writing().idempotent()) {
                        step.repeat = () -> repeat(what, step, place, data, call);
                    }
                    return Future.failedFuture(failure);
                });
    }

    private Written created(String what, Step step, EntityLocation place, Json data, Reply reply) {
        if (reply.status() / 100 != 2) {
            step.end(isRefusal(reply) ? Step.Status.FAILED : Step.Status.IN_DOUBT, answered(reply));
            throw WriteFailure.of(what, place.service(), reply);
        }
        Resource resource = place.resource();
        Json echoed = place.shape().entity(reply.json());
        Key id = EntityUrls.id(resource, echoed);
        String location = reply.headers().get("Location");
        Json entity = echoed != null ? echoed : sent(place, data);
        if (id == null) {
            // A composite id has no segment of its own, and its parts are what was sent.
            id = resource.id().size() > 1
                    ? EntityUrls.id(resource, entity)
                    : location == null ? null : targets.idIn(location, resource, place.target());
            entity = id == null ? entity : identified(resource, entity, id);
        }
        if (id == null) {
            step.end(Step.Status.IN_DOUBT, answered(reply) + ", with no id");
            throw new WriteFailure(502, what + " failed: the service '" + place.service() + "' gave no id", reply);
        }
        boolean templated = resource.delete() != null || EntityUrls.get(resource) != null;
        step.created = new Step.Created(
                id.text(),
                (templated ? resource.service() : place.service()).name(),
                targets.deletion(resource, id, place.target()));
        if (place.service().writing().created().contains(reply.status())) {
            step.end(Step.Status.DONE, "");
        } else {
            step.end(
                    Step.Status.UPSERTED,
                    answered(reply) + ", which is not among its 'created', so the row may be older");
        }
        return new Written(reply, id, entity, echoed != null);
    }

    /** Sends a create again under the same key, to learn what became of it. */
    private Future<Void> repeat(String what, Step step, EntityLocation place, Json data, Call call) {
        return courier.send(call)
                .map(reply -> {
                    // Any other refusal, such as 409 or 401, may be of the repeat alone.
                    if (reply.status() / 100 == 2 || reply.status() == 400 || reply.status() == 422) {
                        step.repeat = null;
                        created(what, step, place, data, reply);
                    }
                    return reply;
                })
                .otherwiseEmpty()
                .mapEmpty();
    }

    /** The caller's own patch, of an entity that was read before. */
    Future<Written> patch(String label, EntityLocation place, Key id, Json before, Json data, Call.Rights rights) {
        String what = "Changing " + label;
        Step step = add("PATCH", place);
        step.patch = PatchRecord.of(place.shape(), before, requireNonNull(data.get("attributes")));
        Call call = place.write("PATCH", place.shape().body(data), Map.of(), key(), rights);
        return record(step).compose(recorded -> send(what, call, step)).map(reply -> {
            Json echoed = patched(what, step, place, reply);
            Json known = sent(place, data);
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
        Step step = add("PATCH", place);
        PatchRecord patch = PatchRecord.of(place.shape(), latest.entity(), attributes);
        step.patch = patch;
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
                    step.end(Step.Status.FAILED, answered(reply));
                    return read(label, place)
                            .compose(read -> patch.isStillDue(read.entity())
                                    ? record(step)
                                            .compose(recorded -> attempt.apply(latest.renewed(read), key() + "-again"))
                                    : Future.succeededFuture(reply));
                })
                .map(reply -> {
                    patched(what, step, place, reply);
                    return reply;
                });
    }

    private static @Nullable Json patched(String what, Step step, EntityLocation place, Reply reply) {
        if (reply.status() / 100 != 2) {
            step.end(isRefusal(reply) ? Step.Status.FAILED : Step.Status.SENT, answered(reply));
            throw WriteFailure.of(what, place.service(), reply);
        }
        step.end(Step.Status.DONE, "");
        Json entity = place.shape().entity(reply.json());
        if (entity != null) {
            step.patch = requireNonNull(step.patch).answered(entity);
        }
        return entity;
    }

    private Step add(String method, EntityLocation place) {
        Step step = new Step(
                method,
                place.service().name(),
                place.resource().name(),
                place.target(),
                courier.isKnownTo(place.service()));
        write.steps.add(step);
        return step;
    }

    private String key() {
        return write.id + "-" + write.steps.size();
    }

    /** It fails, and so nothing is sent, if the journal is down or the write is no longer ours. */
    private Future<Void> record(Step step) {
        step.end(Step.Status.SENT, "");
        return write.save().transform(saved -> {
            if (saved.failed()) {
                step.end(Step.Status.FAILED, "It was not sent");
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
            if (step != null) {
                Step.Status unsure = step.isCreate() ? Step.Status.IN_DOUBT : Step.Status.SENT;
                step.end(unanswered.sent() ? unsure : Step.Status.FAILED, unanswered.detail());
            }
            return Future.failedFuture(WriteFailure.of(what, unanswered));
        });
    }

    private static boolean isRefusal(Reply reply) {
        return reply.status() / 100 == 4 || ELSEWHERE.contains(reply.status());
    }

    private static String answered(Reply reply) {
        return "The service answered " + reply.status();
    }

    private static Json sent(EntityLocation place, Json data) {
        return Attributes.nest(place.shape().inEntity(), requireNonNull(data.get("attributes")));
    }

    private static Json identified(Resource resource, Json entity, Key id) {
        return resource.id().size() == 1
                ? Attributes.with(
                        entity, resource.id().get(0).parts(), id.values().get(0))
                : entity;
    }
}
