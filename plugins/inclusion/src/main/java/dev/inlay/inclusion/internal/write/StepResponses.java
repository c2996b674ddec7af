package dev.inlay.inclusion.internal.write;

import dev.inlay.inclusion.internal.payload.EntityBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import dev.inlay.spi.Reply;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Interprets the response to a create or a patch, and moves the step to the state that the response implies. */
final class StepResponses {
    /** Redirects that say that the request was not acted on. Any other may follow a write that took place. */
    private static final Set<Integer> NOT_APPLIED_REDIRECTS = Set.of(301, 307, 308);

    /** These come from a proxy that itself got no response, so the service behind it may still be working. */
    private static final Set<Integer> PROXY_FAILURES = Set.of(502, 504);

    private StepResponses() {}

    static StepExecutor.Written created(
            String what, Step step, EntityLocation location, EntityBody body, Reply reply, EntityUrls urls) {
        if (!reply.isSuccess()) {
            throw failed(what, step, location, reply);
        }
        Resource resource = location.resource();
        Json echoed = location.format().entity(reply.json());
        Key id = EntityUrls.id(resource, echoed);
        String locationHeader = reply.headers().get("Location");
        Json entity = echoed != null ? echoed : sent(location, body);
        if (id == null) {
            // A composite id does not fit in one URL segment, so it is taken from the entity's fields.
            id = resource.id().size() > 1
                    ? EntityUrls.id(resource, entity)
                    : locationHeader == null ? null : urls.idIn(locationHeader, resource, location.target());
            entity = id == null ? entity : identified(resource, entity, id);
        }
        if (id == null) {
            step.markUnknown(statusNote(reply) + ", with no id");
            throw new WriteFailure(502, what + " failed: the service '" + location.service() + "' gave no id", reply);
        }
        boolean templated = resource.delete() != null || EntityUrls.get(resource) != null;
        Step.Created created = new Step.Created(
                id.text(),
                (templated ? resource.service() : location.service()).name(),
                urls.deletion(resource, id, location.target()));
        if (location.service().writing().created().contains(reply.status())) {
            step.markCreated(created);
        } else {
            step.markUpserted(
                    created, statusNote(reply) + ", which is not among its 'created', so the row may be older");
        }
        return new StepExecutor.Written(reply, id, entity, echoed != null);
    }

    static @Nullable Json patched(String what, Step step, EntityLocation location, Reply reply) {
        if (!reply.isSuccess()) {
            throw failed(what, step, location, reply);
        }
        Json entity = location.format().entity(reply.json());
        step.markPatched(entity);
        return entity;
    }

    private static WriteFailure failed(String what, Step step, EntityLocation location, Reply reply) {
        if (isRefusal(reply)) {
            step.markFailed(statusNote(reply));
        } else if (PROXY_FAILURES.contains(reply.status())) {
            step.markUnanswered(statusNote(reply));
        } else {
            step.markUnknown(statusNote(reply));
        }
        return WriteFailure.of(what, location.service(), reply);
    }

    private static boolean isRefusal(Reply reply) {
        return reply.status() / 100 == 4 || NOT_APPLIED_REDIRECTS.contains(reply.status());
    }

    static String statusNote(Reply reply) {
        return "The service answered " + WriteFailure.status(reply);
    }

    static Json sent(EntityLocation location, EntityBody body) {
        return JsonObjects.nest(location.format().inEntity(), body.attributes());
    }

    private static Json identified(Resource resource, Json entity, Key id) {
        return resource.id().size() == 1
                ? JsonObjects.with(
                        entity, resource.id().get(0).parts(), id.values().get(0))
                : entity;
    }
}
