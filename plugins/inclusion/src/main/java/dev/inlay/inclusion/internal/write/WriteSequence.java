package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.IncludedResource;
import dev.inlay.inclusion.internal.payload.JsonObjects;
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

/**
 * Makes the calls of one compound write in order. It reads what will be patched, creates the children that go first,
 * writes the root, writes the other children, and then links the root to them.
 */
final class WriteSequence {
    private final Route route;
    private final CompoundBody compoundBody;
    private final StepExecutor steps;
    private final EntityLocation root;
    private final EntityLocator locator;
    private final boolean patch;
    private final String label;
    /** The children that will be patched, as they were before the write, by index. */
    private final Map<Integer, Json> read = new HashMap<>();

    private final Map<Integer, StepExecutor.Written> written = new HashMap<>();
    private EntityLocation.@Nullable Version rootBefore;
    private @Nullable Key rootId;

    WriteSequence(Route route, Request request, CompoundBody compoundBody, StepExecutor steps) {
        Resource resource = requireNonNull(route.returns());
        this.route = route;
        this.compoundBody = compoundBody;
        this.steps = steps;
        this.root = new EntityLocation(
                resource, route.service(), request.path(), WriteFormat.of(route.service(), route.envelope()));
        this.locator = new EntityLocator(root, steps.urls());
        this.patch = request.method().equals("PATCH");
        this.label = "the " + resource.type();
    }

    /** Makes every call. It commits nothing, and undoes nothing. */
    Future<Answer> run() {
        // The journal entry is made before the reads, so that a repeated idempotency key causes no call at all.
        Future<Void> ready = patch ? steps.write().save().compose(begun -> readAll()) : Future.succeededFuture();
        return ready.compose(done -> writeChildren(true)).compose(done -> {
            Set<String> pendingLinks = compoundBody.links().open(child -> entity(child) != null);
            return writeRoot(pendingLinks)
                    .compose(rootResult -> writeChildren(false).compose(all -> link(rootResult, pendingLinks)));
        });
    }

    private Future<Void> readAll() {
        return steps.read(label, root, this::refuseList).compose(version -> {
            rootBefore = version;
            Key id = EntityUrls.id(root.resource(), version.entity());
            rootId = id != null ? id : Key.of(EntityUrls.lastSegment(root.target()));
            List<Future<EntityLocation.Version>> reads = compoundBody.children().stream()
                    .filter(child -> child.patched() != null)
                    .map(this::read)
                    .toList();
            // Wait for every read, and then report the failure that comes first in the request body.
            return Future.join(reads)
                    .transform(all -> reads.stream()
                            .filter(Future::failed)
                            .findFirst()
                            .orElse(Future.succeededFuture())
                            .mapEmpty());
        });
    }

    /**
     * Rejects a patch of a list. Reads and undos are sent without the query, so they would reach rows that the patch
     * did not.
     */
    private void refuseList(Json body) {
        Json holder = body.isArray() ? body : route.envelope().item().get(body);
        Key id = EntityUrls.id(root.resource(), root.format().entity(body));
        if (id == null && (holder == null || !holder.isArray())) {
            holder = route.envelope().items().get(body);
        }
        if (holder == null || !holder.isArray()) {
            return;
        }
        // Some services wrap even one entity in an array.
        if (holder.children().size() != 1 || id == null || !id.text().equals(EntityUrls.lastSegment(root.target()))) {
            String type = root.resource().type();
            throw CompoundBody.rejection("A PATCH with 'included' must name one " + type + " by its path, not a list");
        }
    }

    private Future<EntityLocation.Version> read(IncludedResource child) {
        EntityLocation location = locator.child(child, rootId);
        return steps.read(child.label(), location).map(version -> {
            String set = child.include().set();
            Key owner = set == null
                    ? null
                    : Key.of(JsonPath.of(set).get(location.format().attributes(version.entity())));
            if (set != null && !Objects.equals(owner, rootId) && !Objects.equals(owner, Key.of(rootIdAsWritten()))) {
                throw CompoundBody.rejection(child.label() + " does not belong to this "
                        + root.resource().type());
            }
            read.put(child.index(), version.entity());
            return version;
        });
    }

    private Future<Void> writeChildren(boolean first) {
        Future<Void> done = Future.succeededFuture();
        for (IncludedResource child : compoundBody.children()) {
            if (child.goesFirst() == first) {
                done = done.compose(before -> write(child)).map(entity -> {
                    written.put(child.index(), entity);
                    return null;
                });
            }
        }
        return done;
    }

    private Future<StepExecutor.Written> write(IncludedResource child) {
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
            Json attributes = JsonObjects.with(
                    child.attributes(), JsonPath.of(child.include().set()).parts(), rootIdAsWritten());
            data = JsonObjects.with(data, List.of("attributes"), attributes);
        }
        return steps.create(child.label(), locator.child(child, rootId), data, Call.Rights.CALLER);
    }

    private Future<StepExecutor.Written> writeRoot(Set<String> pendingLinks) {
        Json attributes = compoundBody.links().write(name -> !pendingLinks.contains(name), this::field);
        Json data = attributes.equals(compoundBody.attributes())
                ? compoundBody.data()
                : JsonObjects.with(compoundBody.data(), List.of("attributes"), attributes);
        if (rootBefore != null) {
            return steps.patch(label, root, requireNonNull(rootId), rootBefore.entity(), data, Call.Rights.REQUEST);
        }
        return steps.create(label, root, data, Call.Rights.REQUEST).map(created -> {
            rootId = created.id();
            rootBefore = new EntityLocation.Version(created.entity(), null);
            return created;
        });
    }

    private Future<Answer> link(StepExecutor.Written rootResult, Set<String> pendingLinks) {
        Json body = rootResult.echoed()
                ? requireNonNull(rootResult.reply().json())
                : root.format().around(rootResult.entity());
        if (pendingLinks.isEmpty()) {
            return Future.succeededFuture(success(rootResult.reply(), body));
        }
        EntityLocation location = locator.rootForLinking(rootResult.id(), patch);
        Json links = compoundBody.links().write(pendingLinks::contains, this::field);
        // The response may hold only part of the entity, or none, and an undo needs the links' old values.
        Json known = rootResult.entity();
        if (patch) {
            Json before = JsonObjects.pick(
                    root.format().attributes(requireNonNull(rootBefore).entity()), links);
            known = root.format().with(known, before);
        }
        EntityLocation.Version latest =
                new EntityLocation.Version(known, rootResult.reply().headers().get("ETag"));
        return steps.link(label, location, latest, links).map(reply -> {
            Json entity = location.format().entity(reply.json());
            return success(
                    rootResult.reply(),
                    entity != null && location.format().equals(root.format())
                            ? requireNonNull(reply.json())
                            : root.format()
                                    .around(
                                            entity != null
                                                    ? entity
                                                    : root.format().with(rootResult.entity(), links)));
        });
    }

    private Answer success(Reply rootResponse, Json body) {
        Map<String, List<Json>> included = new LinkedHashMap<>();
        compoundBody.sections().forEach(type -> included.put(type, new ArrayList<>()));
        for (IncludedResource child : compoundBody.children()) {
            requireNonNull(included.get(child.resource().type()))
                    .add(child.resource().visible(requireNonNull(entity(child))));
        }
        return SuccessResponse.of(rootResponse, body, included);
    }

    /** Returns the latest known version of a child, or null if it does not exist yet. */
    private @Nullable Json entity(IncludedResource child) {
        StepExecutor.Written latest = written.get(child.index());
        return latest == null ? read.get(child.index()) : latest.entity();
    }

    private Json field(IncludedResource child, @Nullable JsonPath key) {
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

    /** Returns the root's id as its entity has it, with its JSON type, and unshortened if it is a URL. */
    private Json rootIdAsWritten() {
        Key entityId =
                Key.of(requireNonNull(rootBefore).entity(), root.resource().id());
        return json(entityId != null ? entityId : requireNonNull(rootId));
    }

    private static Json json(Key id) {
        return id.values().size() == 1
                ? id.values().get(0)
                : Json.parse(id.values().toString());
    }
}
