package dev.inlay.inclusion.internal.payload;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.Splice;
import java.util.List;
import java.util.function.Function;

/**
 * Puts each written child inside its parent's entity, at the member where the request's plain form had it.
 *
 * @param members the root's members that held children
 */
record FormLayout(WriteFormat rootFormat, List<Member> members) implements ChildPlacement {
    /**
     * A member that held children.
     *
     * @param path its names within the parent's entity
     * @param array whether it was an array, rather than one child or null
     */
    record Member(List<String> path, boolean array, List<Child> children) {}

    /** A child, with its own members that held children. */
    record Child(IncludedResource included, List<Member> members) {}

    @Override
    public JsonContent compose(Json rootResponse, Function<IncludedResource, Json> written) {
        Json entity = rootFormat.entity(rootResponse);
        return entity == null
                ? fill(rootResponse, members, written)
                : Json.of(new Splice(rootResponse).replace(entity, fill(entity, members, written)));
    }

    private static Json fill(Json entity, List<Member> members, Function<IncludedResource, Json> written) {
        Json filled = entity;
        for (Member member : members) {
            // Paths are hidden last, because one may lead into the child's own children.
            List<Json> children = member.children.stream()
                    .map(child -> child.included
                            .resource()
                            .visible(fill(written.apply(child.included), child.members, written)))
                    .toList();
            Json value = member.array ? JsonObjects.array(children) : children.isEmpty() ? Json.NULL : children.get(0);
            filled = JsonObjects.with(filled, member.path, value);
        }
        return filled;
    }
}
