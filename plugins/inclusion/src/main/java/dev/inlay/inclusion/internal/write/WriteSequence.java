package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.Attributes;
import dev.inlay.inclusion.internal.payload.Child;
import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Call;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Request;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One request's compound write, in its order: reads, first children, the root, the other children, the links. */
final class WriteSequence {
    private final Route route;
    private final CompoundBody payload;
    private final StepExecutor steps;
    private final EntityLocation root;
    private final EntityLocator locator;
    private final boolean patch;
    private final String label;
    /** The entities that will be patched, as they were read, by child. */
    private final Map<Integer, Json> read = new HashMap<>();

    private final Map<Integer, StepExecutor.Written> written = new HashMap<>();
    private EntityLocation.@Nullable Version rootBefore;
    private @Nullable Key rootId;

    WriteSequence(Route route, Request request, CompoundBody payload, StepExecutor steps) {
        Resource resource = requireNonNull(route.returns());
        this.route = route;
        this.payload = payload;
        this.steps = steps;
        this.root = new EntityLocation(
                resource, route.service(), request.path(), WriteFormat.of(route.service(), route.envelope()));
        this.locator = new EntityLocator(root, steps.targets());
        this.patch = request.method().equals("PATCH");
        this.label = "the " + resource.type();
    }

    /** Makes every call. It commits nothing, and undoes nothing. */
    Future<Answer> run() {
        // The journal comes before the reads too, so that a repeated key causes no call at all.
        Future<Void> ready = patch ? steps.write().save().compose(begun -> readAll()) : Future.succeededFuture();
        return ready.compose(done -> writeChildren(true)).compose(done -> {
            Set<String> open = payload.links().open(child -> entity(child) != null);
            return writeRoot(open).compose(own -> writeChildren(false).compose(all -> link(own, open)));
        });
    }

    private Future<Void> readAll() {
        return steps.read(label, root, this::refuseList).compose(version -> {
            rootBefore = version;
            Key id = EntityUrls.id(root.resource(), version.entity());
            rootId = id != null ? id : Key.of(EntityUrls.lastSegment(root.target()));
            List<Future<EntityLocation.Version>> reads = payload.children().stream()
                    .filter(child -> child.patched() != null)
                    .map(this::read)
                    .toList();
            // All end before any fails the write, and the first in the payload is the one reported.
            return Future.join(reads)
                    .transform(all -> reads.stream()
                            .filter(Future::failed)
                            .findFirst()
                            .orElse(Future.succeededFuture())
                            .mapEmpty());
        });
    }

    /** The reads and undos of a patch go without its query, so on a list they would reach rows that it did not. */
    private void refuseList(Json body) {
        Json holder = body.isArray() ? body : route.envelope().item().get(body);
        Key id = EntityUrls.id(root.resource(), root.shape().entity(body));
        if (id == null && (holder == null || !holder.isArray())) {
            holder = route.envelope().items().get(body);
        }
        if (holder == null || !holder.isArray()) {
            return;
        }
        // Some services wrap even one entity in an array.
        if (holder.children().size() != 1 || id == null || !id.text().equals(EntityUrls.lastSegment(root.target()))) {
            String type = root.resource().type();
            throw CompoundBody.refusal("A PATCH with 'included' must name one " + type + " by its path, not a list");
        }
    }

    private Future<EntityLocation.Version> read(Child child) {
        EntityLocation place = locator.child(child, rootId);
        return steps.read(child.label(), place).map(version -> {
            String set = child.include().set();
            Key owner = set == null
                    ? null
                    : Key.of(JsonPath.of(set).get(place.shape().attributes(version.entity())));
            if (set != null && !Objects.equals(owner, rootId) && !Objects.equals(owner, Key.of(rootIdAsWritten()))) {
                throw CompoundBody.refusal(child.label() + " does not belong to this "
                        + root.resource().type());
            }
            read.put(child.index(), version.entity());
            return version;
        });
    }

    private Future<Void> writeChildren(boolean first) {
        Future<Void> done = Future.succeededFuture();
        for (Child child : payload.children()) {
            if (child.goesFirst() == first) {
                done = done.compose(before -> write(child)).map(entity -> {
                    written.put(child.index(), entity);
                    return null;
                });
            }
        }
        return done;
    }

    private Future<StepExecutor.Written> write(Child child) {
        if (child.patched() != null) {
            Json before = requireNonNull(read.get(child.index()));
            return steps.patch(
                    child.label(),
                    locator.child(child, rootId),
                    child.patched(),
                    before,
                    child.data(),
                    Call.Rights.CALLER);
        }
        Json data = child.data();
        if (child.include().set() != null) {
            Json attributes = Attributes.with(
                    child.attributes(), JsonPath.of(child.include().set()).parts(), rootIdAsWritten());
            data = Attributes.with(data, List.of("attributes"), attributes);
        }
        return steps.create(child.label(), locator.child(child, rootId), data, Call.Rights.CALLER);
    }

    private Future<StepExecutor.Written> writeRoot(Set<String> open) {
        Json attributes = payload.links().write(name -> !open.contains(name), this::field);
        Json data = attributes.equals(payload.attributes())
                ? payload.data()
                : Attributes.with(payload.data(), List.of("attributes"), attributes);
        if (rootBefore != null) {
            return steps.patch(label, root, requireNonNull(rootId), rootBefore.entity(), data, Call.Rights.REQUEST);
        }
        return steps.create(label, root, data, Call.Rights.REQUEST).map(created -> {
            rootId = created.id();
            rootBefore = new EntityLocation.Version(created.entity(), null);
            return created;
        });
    }

    private Future<Answer> link(StepExecutor.Written own, Set<String> open) {
        Json body =
                own.echoed() ? requireNonNull(own.reply().json()) : root.shape().around(own.entity());
        if (open.isEmpty()) {
            return Future.succeededFuture(success(own.reply(), body));
        }
        EntityLocation place = locator.rootForLinking(own.id(), patch);
        Json links = payload.links().write(open::contains, this::field);
        // An answer may be a part of the entity, or none, and the links' old values are needed for an undo.
        Json known = own.entity();
        if (patch) {
            Json before = Attributes.pick(
                    root.shape().attributes(requireNonNull(rootBefore).entity()), links);
            known = root.shape().with(known, before);
        }
        EntityLocation.Version latest =
                new EntityLocation.Version(known, own.reply().headers().get("ETag"));
        return steps.link(label, place, latest, links).map(reply -> {
            Json entity = place.shape().entity(reply.json());
            return success(
                    own.reply(),
                    entity != null && place.shape().equals(root.shape())
                            ? requireNonNull(reply.json())
                            : root.shape()
                                    .around(
                                            entity != null
                                                    ? entity
                                                    : root.shape().with(own.entity(), links)));
        });
    }

    private Answer success(Reply own, Json body) {
        Map<String, List<Json>> included = new LinkedHashMap<>();
        payload.sections().forEach(type -> included.put(type, new ArrayList<>()));
        for (Child child : payload.children()) {
            requireNonNull(included.get(child.resource().type()))
                    .add(child.resource().visible(requireNonNull(entity(child))));
        }
        return SuccessResponse.of(own, body, included);
    }

    /** The latest that is known of a child; null while it does not exist. */
    private @Nullable Json entity(Child child) {
        StepExecutor.Written latest = written.get(child.index());
        return latest == null ? read.get(child.index()) : latest.entity();
    }

    private Json field(Child child, @Nullable JsonPath key) {
        List<JsonPath> id = child.resource().id();
        JsonPath path = key == null && id.size() == 1 ? id.get(0) : key;
        Json value = path == null ? null : path.get(requireNonNull(entity(child)));
        if (value != null) {
            return value;
        }
        if (key != null && !id.contains(key)) {
            throw new WriteFailure(502, "Linking failed: " + child.label() + " has no '" + key + "'", null);
        }
        return json(
                child.patched() != null
                        ? child.patched()
                        : requireNonNull(written.get(child.index())).id());
    }

    /** The root's id as its entity has it: in its own JSON type, and whole where it is a URL. */
    private Json rootIdAsWritten() {
        Key own = Key.of(requireNonNull(rootBefore).entity(), root.resource().id());
        return json(own != null ? own : requireNonNull(rootId));
    }

    private static Json json(Key id) {
        return id.values().size() == 1
                ? id.values().get(0)
                : Json.parse(id.values().toString());
    }
}
