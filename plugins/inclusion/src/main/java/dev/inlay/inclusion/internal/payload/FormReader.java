package dev.inlay.inclusion.internal.payload;

import static dev.inlay.inclusion.internal.payload.CompoundBody.rejection;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Parses one plain form: a body that has its children at the members which its includes' {@code at} name, to any
 * depth. It rejects every mistake that can be found without an upstream call.
 */
final class FormReader {
    private final Catalog catalog;
    private final boolean patch;
    /** The children of every level, each after its parent, in the body's order. */
    private final List<IncludedResource> children = new ArrayList<>();

    FormReader(Catalog catalog, boolean patch) {
        this.catalog = catalog;
        this.patch = patch;
    }

    CompoundBody read(FormSplit root, WriteFormat format) {
        List<FormLayout.Member> members = members(root, format, null);
        EntityBody body = new EntityBody(root.rest(), format.writeAt());
        return new CompoundBody(body, children, RefidLinks.none(body.attributes()), new FormLayout(format, members));
    }

    private List<FormLayout.Member> members(FormSplit split, WriteFormat format, @Nullable IncludedResource parent) {
        List<FormLayout.Member> members = new ArrayList<>();
        Set<Resource.Include> seen = new HashSet<>();
        for (FormSplit.Found found : split.members()) {
            String label = (parent == null ? "" : parent.label() + ".")
                    + found.include().at();
            if (!seen.add(found.include())) {
                throw rejection("'" + label + "' is given twice");
            }
            Json value = found.value();
            List<FormLayout.Child> own = new ArrayList<>();
            if (value.isArray()) {
                for (Json each : value.children()) {
                    own.add(child(label + "[" + own.size() + "]", each, found.include(), parent));
                }
            } else if (value.isObject()) {
                own.add(child(label, value, found.include(), parent));
            } else if (!value.isNull()) {
                throw rejection("'" + label + "' must be an array of objects, one object, or null");
            }
            members.add(new FormLayout.Member(format.withinEntity(found.names()), value.isArray(), own));
        }
        return members;
    }

    private FormLayout.Child child(
            String label, Json given, Resource.Include include, @Nullable IncludedResource parent) {
        if (!given.isObject()) {
            throw rejection(label + " must be an object");
        }
        CompoundBodyReader.checkCount(children.size() + 1, catalog);
        Resource resource = catalog.resource(include.resource());
        WriteFormat format = WriteFormat.of(resource.service(), resource.envelope());
        FormSplit split = new FormSplit(resource, given);
        EntityBody body = new EntityBody(split.rest(), format.writeAt());
        boolean parentExists = parent == null ? patch : parent.patched() != null;
        Key id = patch ? id(label, resource, format, body.json()) : null;
        if (id != null && !parentExists) {
            throw rejection(label + " has an id, so it cannot belong to a parent that is yet to be created");
        }
        if (id != null) {
            CompoundBodyReader.checkPatchable(label, include);
        }
        List<Json> parentIds = include.set() == null ? List.of() : parentIds(label, body, include.set());
        if (!parentIds.isEmpty() && !parentExists) {
            throw rejection(label + " may not give '" + include.set() + "', which is set to its parent's id");
        }
        IncludedResource child =
                new IncludedResource(children.size(), label, resource, include, parent, id, null, parentIds, body);
        children.add(child);
        return new FormLayout.Child(child, members(split, format, child));
    }

    /** Returns the id in a child's body, or null if it has none, or only a part of a composite one. */
    private static @Nullable Key id(String label, Resource resource, WriteFormat format, Json body) {
        Json wrapped = format.entityInRequest(body);
        Json entity = wrapped != null && hasId(resource, wrapped) ? wrapped : body;
        if (!hasId(resource, entity)) {
            return null;
        }
        Key id = EntityUrls.id(resource, entity);
        if (id == null
                || id.values().stream().anyMatch(part -> part.isBoolean() || EntityUrls.movesPath(part.text()))) {
            throw rejection(label + " has an id that cannot name a row");
        }
        for (JsonPath part : resource.id()) {
            if (JsonObjects.everySpelling(entity, part.toString()).stream()
                            .map(Key::of)
                            .distinct()
                            .count()
                    > 1) {
                throw rejection(label + " gives '" + part + "' twice");
            }
        }
        return id;
    }

    private static boolean hasId(Resource resource, Json entity) {
        return !resource.id().isEmpty()
                && resource.id().stream()
                        .map(part -> part.get(entity))
                        .allMatch(part -> part != null && !part.isNull());
    }

    /** Returns every value in a child's body that a service might take for its {@code set} attribute. */
    private static List<Json> parentIds(String label, EntityBody body, String set) {
        List<Json> holders = List.of(body.json());
        List<String> path = body.writeAt().parts();
        for (int length = 1; length <= path.size(); length++) {
            String outer = String.join(".", path.subList(0, length));
            holders = JsonObjects.everySpelling(body.json(), outer);
            if (!holders.stream().allMatch(Json::isObject)) {
                throw rejection(label + " must have an object at '" + outer + "'");
            }
        }
        List<Json> values = new ArrayList<>();
        for (Json attributes : holders) {
            values.addAll(JsonObjects.everySpelling(attributes, set));
            // An outer member that lacks the rest of a dotted `set` would replace the link to the parent.
            String outermost = JsonPath.of(set).parts().get(0);
            if (!outermost.equals(set)) {
                String inner = set.substring(outermost.length() + 1);
                JsonObjects.everySpelling(attributes, outermost).stream()
                        .filter(outer -> JsonObjects.everySpelling(outer, inner).isEmpty())
                        .forEach(values::add);
            }
        }
        return values;
    }
}
