package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import dev.inlay.spi.Reply;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Interprets the response to a create or a patch, and moves the step to the state that the response implies. */
final class StepResponses {
    /** Redirects that say that the request was not acted on. Any other may follow a write that took place. */
    private static final Set<Integer> ELSEWHERE = Set.of(301, 307, 308);

    private StepResponses() {}

    static StepExecutor.Written created(
            String what, Step step, EntityLocation place, Json data, Reply reply, EntityUrls targets) {
        if (reply.status() / 100 != 2) {
            throw failed(what, step, place, reply);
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
            step.markUnknown(answered(reply) + ", with no id");
            throw new WriteFailure(502, what + " failed: the service '" + place.service() + "' gave no id", reply);
        }
        boolean templated = resource.delete() != null || EntityUrls.get(resource) != null;
        Step.Created created = new Step.Created(
                id.text(),
                (templated ? resource.service() : place.service()).name(),
                targets.deletion(resource, id, place.target()));
        if (place.service().writing().created().contains(reply.status())) {
            step.markCreated(created);
        } else {
            step.markUpserted(created, answered(reply) + ", which is not among its 'created', so the row may be older");
        }
        return new StepExecutor.Written(reply, id, entity, echoed != null);
    }

    static @Nullable Json patched(String what, Step step, EntityLocation place, Reply reply) {
        if (reply.status() / 100 != 2) {
            throw failed(what, step, place, reply);
        }
        Json entity = place.shape().entity(reply.json());
        step.markPatched(entity);
        return entity;
    }

    private static WriteFailure failed(String what, Step step, EntityLocation place, Reply reply) {
        if (isRefusal(reply)) {
            step.markFailed(answered(reply));
        } else {
            step.markUnknown(answered(reply));
        }
        return WriteFailure.of(what, place.service(), reply);
    }

    private static boolean isRefusal(Reply reply) {
        return reply.status() / 100 == 4 || ELSEWHERE.contains(reply.status());
    }

    static String answered(Reply reply) {
        return "The service answered " + reply.status();
    }

    static Json sent(EntityLocation place, Json data) {
        return Attributes.nest(place.shape().inEntity(), requireNonNull(data.get("attributes")));
    }

    private static Json identified(Resource resource, Json entity, Key id) {
        return resource.id().size() == 1
                ? Attributes.with(
                        entity, resource.id().get(0).parts(), id.values().get(0))
                : entity;
    }
}
