package dev.inlay.gateway.internal.importer;

import dev.inlay.model.Template;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Handles references to a resource below another's path, such as {@code /projects/{project}/tasks/{id}}, from rows whose
 * routes lack that path's variables. If the row itself says which project it means, the reference becomes a link.
 * Otherwise it is doubtful.
 */
final class NestedTargets {
    private NestedTargets() {}

    static void resolve(DraftResource holder) {
        for (Map.Entry<String, DraftResource.Reference> entry :
                List.copyOf(new LinkedHashMap<>(holder.references).entrySet())) {
            DraftResource.Reference reference = entry.getValue();
            DraftResource target = reference.to();
            if (holder.reaches(target)) {
                continue;
            }
            Optional<Map<String, String>> variables = variables(holder, reference);
            if (variables.isPresent()) {
                holder.references.remove(entry.getKey());
                LinkDetector.toEntity(
                        holder,
                        entry.getKey(),
                        target,
                        variables.get(),
                        reference.evidence() + ", below "
                                + target.origin.endpoint().parentPath(),
                        reference.doubt());
            } else {
                holder.references.put(
                        entry.getKey(),
                        reference.doubting(
                                "its lookup works only on routes with {" + String.join("}, {", target.scope()) + "}"));
            }
        }
    }

    /** Returns what fills each variable of the target's path, if the row and its route can fill them all. */
    private static Optional<Map<String, String>> variables(DraftResource holder, DraftResource.Reference reference) {
        DraftResource target = reference.to();
        Endpoint endpoint = target.origin.endpoint();
        if (reference.many()
                || target.get == null
                || !reference.key().equals(target.id)
                || !LinkDetector.isVariable(reference.from())) {
            return Optional.empty();
        }
        Map<String, String> variables = new HashMap<>();
        for (int i = 0; i < target.scope().size(); i++) {
            String value = filler(holder, target, i);
            if (value.isEmpty()) {
                return Optional.empty();
            }
            variables.put(target.scope().get(i), value);
        }
        variables.put(endpoint.variables.get(endpoint.variables.size() - 1), reference.from());
        return Optional.of(variables);
    }

    private static String filler(DraftResource holder, DraftResource target, int index) {
        String parent = target.origin.endpoint().pathThrough(index);
        List<String> fields = holder.references.values().stream()
                .filter(other -> other.doubt().isEmpty()
                        && !other.many()
                        && other.key().equals(other.to().id)
                        && isAt(other.to(), target, parent))
                .map(DraftResource.Reference::from)
                .toList();
        if (index < holder.scope().size()
                && holder.api == target.api
                && holder.origin.endpoint().pathThrough(index).equals(parent)) {
            return Template.ROUTE + Endpoint.routeVariable(holder.scope().get(index));
        }
        String field = isAt(holder, target, parent) ? holder.id : fields.size() == 1 ? fields.get(0) : "";
        return LinkDetector.isVariable(field) && !field.equals(PathKey.SELF_URL) ? field : "";
    }

    private static boolean isAt(DraftResource resource, DraftResource target, String path) {
        return resource.api == target.api
                && resource.keyDoubt.isEmpty()
                && resource.origin.endpoint().normalizedPath().equals(path);
    }
}
