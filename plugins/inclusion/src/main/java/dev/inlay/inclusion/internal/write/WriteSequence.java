package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.EntityBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.IncludedResource;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.json.Splice;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Request;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls of one compound write in order. It reads what will be patched, creates the children that go first,
 * writes the root, writes the other children depth first, and then links the root to them.
 */
final class WriteSequence {
    /**
     * The id of a child's parent.
     *
     * @param inUrls as it appears in URLs
     * @param asWritten as the parent's entity has it, with its JSON type, and unshortened if it is a URL
     */
    private record ParentId(Resource resource, Key inUrls, Json asWritten) {
        boolean matches(@Nullable Json value) {
            Key key = Key.of(value);
            return key != null && (isSame(resource, key, inUrls) || isSame(resource, key, Key.of(asWritten)));
        }
    }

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
        return steps.read(label, root, Call.Rights.CALLER, this::refuseList).compose(version -> {
            rootBefore = version;
            Key id = EntityUrls.id(root.resource(), version.entity());
            rootId = id != null ? id : Key.of(EntityUrls.lastSegment(root.target()));
            List<Future<?>> reads =
                    compoundBody.children().stream().<Future<?>>map(this::read).toList();
            // Wait for every read, and then report the failure that comes first in the request body.
            return Future.join(reads).transform(all -> {
                for (IncludedResource child : compoundBody.children()) {
                    if (reads.get(child.index()).failed()) {
                        return reads.get(child.index()).mapEmpty();
                    }
                    checkParent(child);
                }
                return Future.succeededFuture();
            });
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
        if (holder.children().size() != 1
                || id == null
                || !isSame(root.resource(), Key.of(id.text()), Key.of(EntityUrls.lastSegment(root.target())))) {
            String type = root.resource().type();
            throw CompoundBody.rejection("A PATCH with children must name one " + type + " by its path, not a list");
        }
    }

    private Future<?> read(IncludedResource child) {
        return child.patched() == null
                ? Future.succeededFuture()
                : steps.read(child.label(), locate(child), Call.Rights.STEP)
                        .map(version -> read.put(child.index(), version.entity()));
    }

    /** Rejects a child that belongs to another parent, or that the request would move to one. */
    private void checkParent(IncludedResource child) {
        String set = child.include().set();
        if (set == null) {
            return;
        }
        Json stored = read.get(child.index());
        String parent = child.parent() == null
                ? "this " + root.resource().type()
                : child.parent().label();
        if (stored != null
                && !parentId(child)
                        .matches(JsonPath.of(set).get(locate(child).format().attributes(stored)))) {
            throw CompoundBody.rejection(child.label() + " does not belong to " + parent);
        }
        if (!child.repeatedParentIds().stream()
                .allMatch(given -> parentId(child).matches(given))) {
            throw CompoundBody.rejection(child.label() + " may give only the id of " + parent + " in '" + set + "'");
        }
    }

    private EntityLocation locate(IncludedResource child) {
        return locator.child(child, child.parent() == null ? rootId : id(child.parent()));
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
        // No child is written with the gateway's own token before the root's service has accepted the caller.
        Call.Rights rights = child.goesFirst() ? Call.Rights.CALLER : Call.Rights.STEP;
        if (child.patched() != null) {
            Json before = requireNonNull(read.get(child.index()));
            return steps.patch(child.label(), locate(child), child.patched(), before, child.body(), rights);
        }
        EntityBody body = child.body();
        String set = child.include().set();
        if (set != null) {
            body = body.withAttributes(JsonObjects.with(
                    body.attributes(), JsonPath.of(set).parts(), parentId(child).asWritten()));
        }
        return steps.create(child.label(), locate(child), body, rights);
    }

    private Future<StepExecutor.Written> writeRoot(Set<String> pendingLinks) {
        Json attributes = compoundBody.links().write(name -> !pendingLinks.contains(name), this::field);
        EntityBody given = compoundBody.root();
        EntityBody body = attributes.equals(given.attributes()) ? given : given.withAttributes(attributes);
        if (rootBefore != null) {
            return steps.patch(label, root, requireNonNull(rootId), rootBefore.entity(), body, Call.Rights.REQUEST);
        }
        return steps.create(label, root, body, Call.Rights.REQUEST).map(created -> {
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
        return steps.link(label, location, latest, links, patch ? null : rootResult.id())
                .map(reply -> {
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
        Courier courier = steps.courier();
        Json entity = root.format().entity(body);
        Json shown = entity == null ? null : courier.rewriteUrls(root.resource(), entity, Call.Rights.REQUEST);
        return SuccessResponse.of(
                rootResponse,
                compoundBody
                        .layout()
                        .compose(
                                entity == null || shown == null || shown == entity
                                        ? body
                                        : Json.of(new Splice(body).replace(entity, shown)),
                                child -> courier.rewriteUrls(
                                        child.resource(), requireNonNull(entity(child)), Call.Rights.STEP)));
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
        return json(id(child));
    }

    /** Returns the id of a child that is patched or has been created, as it appears in URLs. */
    private Key id(IncludedResource child) {
        return child.patched() != null
                ? child.patched()
                : requireNonNull(written.get(child.index())).id();
    }

    private ParentId parentId(IncludedResource child) {
        IncludedResource parent = child.parent();
        Key inUrls = parent == null ? requireNonNull(rootId) : id(parent);
        // A patch's response may hold only part of the entity, so the earlier read is preferred.
        Key inEntity = parent == null
                ? Key.of(requireNonNull(rootBefore).entity(), root.resource().id())
                : Key.of(
                        requireNonNull(read.getOrDefault(parent.index(), entity(parent))),
                        parent.resource().id());
        return new ParentId(
                parent == null ? root.resource() : parent.resource(),
                inUrls,
                json(inEntity != null ? inEntity : inUrls));
    }

    /** Returns whether two ids of a resource are spellings of one, as its lookups match them. */
    private static boolean isSame(Resource resource, Key one, @Nullable Key other) {
        Lookup lookup = resource.lookup(resource.id());
        UnaryOperator<Key> fold = lookup == null ? Key::foldUuids : lookup::fold;
        return other != null && fold.apply(one).equals(fold.apply(other));
    }

    private static Json json(Key id) {
        return id.values().size() == 1
                ? id.values().get(0)
                : Json.parse(id.values().toString());
    }
}
