package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Something that a caller may embed from a route's rows, in one or more steps, and how each dialect asks for it. */
record EmbedPath(List<Step> steps) {
    /** The built-in plugins that embed. The last one fails a whole response for one absent entity. */
    static final List<String> DIALECTS = List.of("expand", "include", "select", "embed");

    /**
     * A relationship, or a field whose values match the {@code id-pattern} of the target.
     *
     * @param from what callers may embed from the rows where the step starts
     * @param onward what they may embed from the rows that it leads to
     * @param relation null for such a field
     */
    record Step(
            Access from,
            Access onward,
            String name,
            Resource target,
            @Nullable Relation relation) {
        /** The lookups that it calls. A junction has two, and the target's comes last. */
        List<Lookup> lookups() {
            if (relation instanceof Relation.Junction junction) {
                return List.of(junction.in().lookup(), junction.out().lookup());
            }
            if (relation instanceof Relation.Forward forward) {
                return List.of(forward.lookup());
            }
            if (relation instanceof Relation.Backward backward) {
                return List.of(backward.lookup());
            }
            return Stream.ofNullable(
                            relation instanceof Relation.Link link ? link.lookup() : target.lookup(target.id()))
                    .toList();
        }

        /** Its name, unless another relationship shares that. */
        private @Nullable String ownName() {
            return relation != null && from.named().get(name) == relation ? name : null;
        }

        private @Nullable String field() {
            if (relation instanceof Relation.Forward forward && !forward.toView()) {
                List<JsonPath> fields = forward.reference().from();
                return fields.size() == 1 ? fields.get(0).toString() : ownName();
            }
            return relation == null ? name : null;
        }

        private @Nullable String selectTarget() {
            String hint = relation instanceof Relation.Backward backward
                    ? backward.reference().name()
                    : relation instanceof Relation.Junction junction
                            ? junction.in().target().name()
                            : null;
            return relation == null ? null : ownName() != null || hint == null ? name : name + "!" + hint;
        }
    }

    /** Everything that may be embedded in one step from these rows. */
    static List<EmbedPath> from(Catalog catalog, Access access, List<Json> rows) {
        return Stream.concat(relationships(access), patternFields(catalog, access, rows))
                .map(step -> new EmbedPath(List.of(step)))
                .toList();
    }

    /** This embed, followed by each relationship of the rows that it leads to. */
    List<EmbedPath> deeper() {
        return relationships(last().onward)
                .map(step -> new EmbedPath(
                        Stream.concat(steps.stream(), Stream.of(step)).toList()))
                .toList();
    }

    private static Stream<Step> relationships(Access access) {
        return access.relations().stream()
                .map(relation -> new Step(
                        access,
                        Objects.requireNonNull(access.through(relation)),
                        relation.name(),
                        relation.target(),
                        relation));
    }

    private static Stream<Step> patternFields(Catalog catalog, Access access, List<Json> rows) {
        Resource holder = access.resource();
        List<JsonPath> taken = new ArrayList<>(holder == null ? List.of(JsonPath.of("id")) : holder.id());
        for (Relation relation : catalog.relationsOf(holder)) {
            if (relation instanceof Relation.Forward forward) {
                taken.addAll(forward.reference().from());
            }
        }
        return rows.stream()
                .flatMap(row -> ResponseHints.members(row).keySet().stream())
                .distinct()
                .filter(field -> !taken.contains(JsonPath.of(field)))
                .flatMap(field -> rows.stream()
                        .flatMap(row -> JsonPath.of(field).all(row).stream())
                        .filter(Json::isString)
                        .flatMap(id -> catalog.resources().values().stream()
                                .filter(target -> target.idPattern() != null
                                        && target.idPattern().matcher(id.text()).matches())
                                .limit(1))
                        .distinct()
                        .flatMap(target -> Stream.ofNullable(access.through(field, target))
                                .map(onward -> new Step(access, onward, field, target, null))));
    }

    Step last() {
        return steps.get(steps.size() - 1);
    }

    /** The value of a dialect's parameter that asks for it; null if that dialect cannot. */
    @Nullable
    String in(String dialect) {
        return switch (dialect) {
            case "expand" -> joined(".", step -> step.ownName() != null ? step.ownName() : step.field());
            case "include" -> steps.size() == 1 ? last().ownName() : null;
            case "embed" -> joined(".", Step::field);
            default -> {
                String nested = joined("(", Step::selectTarget);
                yield nested == null ? null : "*," + nested + "(*" + ")".repeat(steps.size());
            }
        };
    }

    private @Nullable String joined(String separator, Function<Step, @Nullable String> spelling) {
        List<String> names =
                steps.stream().map(spelling).filter(Objects::nonNull).toList();
        return names.size() == steps.size() ? String.join(separator, names) : null;
    }
}
