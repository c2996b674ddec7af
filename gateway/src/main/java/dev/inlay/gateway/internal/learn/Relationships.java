package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Derives what the draft's references imply: the names of their ways back, and the ids of junctions. */
final class Relationships {
    private Relationships() {}

    /** Whether a reference leads back, from its target to the rows that hold it. */
    static boolean leadsBack(LearnedResource holder, LearnedResource.Reference reference) {
        return reference.doubt().isEmpty()
                && holder.finds.containsKey(reference.from().path())
                && findDoubt(holder, reference.from().path()).isEmpty();
    }

    /** A key may have more rows than one response holds, unless it is a key of the rows themselves. */
    static String findDoubt(LearnedResource holder, String field) {
        boolean ownKey =
                field.equals(holder.idField()) || IdFields.keyFields(holder).contains(field);
        return ownKey ? "" : holder.pagingDoubt;
    }

    /** The name of the way back. It is the holder's, unless the target would then have two things of that name. */
    static String inverse(LearnedResource holder, String name, LearnedResource.Reference reference) {
        LearnedResource target = reference.to();
        List<String> rivals = holder.references.entrySet().stream()
                .filter(other -> other.getValue().to() == target && leadsBack(holder, other.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        boolean isPlain = rivals.size() == 1 || NameWords.stem(name).equals(NameWords.stem(target.name));
        String wanted = holder == target && name.equals("parent") ? "children" : isPlain ? holder.name : "";
        boolean taken = target.references.containsKey(wanted)
                || target.links.containsKey(wanted)
                || target.rows.stream().anyMatch(row -> row.get(wanted) != null);
        return wanted.isEmpty() || taken ? holder.name + "_by_" + name : wanted;
    }

    /** The two references that together identify rows which have no id; none if they do not. */
    static List<String> junctionId(LearnedResource resource) {
        List<String> fields = resource.references.values().stream()
                .filter(reference -> reference.doubt().isEmpty() && !reference.many())
                .map(reference -> reference.from().path())
                .toList();
        List<JsonPath> paths = fields.stream().map(JsonPath::of).toList();
        long distinct = resource.rows.stream()
                .map(row -> Key.of(row, paths))
                .filter(Objects::nonNull)
                .distinct()
                .count();
        return fields.size() == 2 && distinct == resource.rows.size() ? fields : List.of();
    }
}
