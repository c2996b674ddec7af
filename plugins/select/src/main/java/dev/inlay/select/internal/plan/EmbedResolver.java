package dev.inlay.select.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Spelling;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.spi.Problem;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the configured relationship that an embed such as {@code directors!hint(...)} refers to. */
final class EmbedResolver {
    private EmbedResolver() {}

    /** Throws PGRST200 if there is none, and PGRST201 if there are several. */
    static Relation find(Access access, SelectItem.Embed embed) {
        Resource origin = requireNonNull(access.resource());
        List<Relation> allowed = access.relations();
        String hint = embed.hint();
        List<Relation> found = allowed.stream()
                .filter(relation -> hint == null
                        ? isNamed(origin, relation, embed.target())
                        : isHinted(origin, relation, embed.target(), hint))
                .toList();
        found = prefer(found, relation -> relation instanceof Relation.Link);
        found = prefer(found, relation -> relation.target() != origin || !(relation instanceof Relation.Junction));
        if (found.size() == 1) {
            return found.get(0);
        }
        throw found.isEmpty() ? missing(origin, embed, allowed) : ambiguous(origin, embed, found);
    }

    private static List<Relation> prefer(List<Relation> relations, Predicate<Relation> better) {
        return relations.stream().anyMatch(better)
                ? relations.stream().filter(better).toList()
                : relations;
    }

    /**
     * For a self-reference, the resource's name selects the children, and the reference's name or field selects the
     * parent.
     */
    private static boolean isNamed(Resource origin, Relation relation, String name) {
        boolean self = relation.target() == origin;
        boolean byResource = relation.target().name().equals(name);
        if (relation instanceof Relation.Forward forward) {
            return (byResource && !self)
                    || (!forward.toView()
                            && (forward.reference().name().equals(name)
                                    || is(forward.reference().from(), name)));
        }
        if (relation instanceof Relation.Backward backward) {
            Reference reference = backward.reference();
            return byResource
                    || backward.name().equals(name)
                    || (!backward.toView() && !self && (reference.name().equals(name) || is(reference.key(), name)));
        }
        return relation.name().equals(name);
    }

    private static boolean isHinted(Resource origin, Relation relation, String target, String hint) {
        if (!relation.target().name().equals(target)
                || (relation.target() == origin && relation instanceof Relation.Forward)) {
            return false;
        }
        Reference reference = reference(relation);
        return reference != null
                ? reference.name().equals(hint) || is(reference.from(), hint) || is(reference.key(), hint)
                : relation instanceof Relation.Junction junction
                        && junction.in().target().name().equals(hint);
    }

    private static @Nullable Reference reference(Relation relation) {
        return relation instanceof Relation.Forward forward
                ? forward.reference()
                : relation instanceof Relation.Backward backward ? backward.reference() : null;
    }

    private static boolean is(List<JsonPath> fields, String name) {
        return fields.size() == 1 && fields.get(0).toString().equals(name);
    }

    private static Problem missing(Resource origin, SelectItem.Embed embed, List<Relation> allowed) {
        String hint = embed.hint();
        List<Relation> toTarget = allowed.stream()
                .filter(relation -> !(relation instanceof Relation.Link)
                        && relation.target().name().equals(embed.target()))
                .toList();
        boolean hintIsWrong = hint != null && !toTarget.isEmpty();
        Stream<String> options = hintIsWrong
                ? toTarget.stream().map(EmbedResolver::hint)
                : allowed.stream()
                        .flatMap(relation -> relation instanceof Relation.Link
                                ? Stream.of(relation.name())
                                : Stream.of(relation.target().name(), relation.name()));
        String wrong = hint != null && hintIsWrong ? hint : embed.target();
        String nearest = Spelling.nearest(
                wrong, options.filter(option -> !option.equals(wrong)).toList());
        String between = "between '" + origin + "' and '" + embed.target() + "'";
        return PostgrestErrors.of(
                400,
                "PGRST200",
                "Could not find a relationship " + between + " in the schema cache",
                Json.string("Searched for a relationship " + between
                        + (hint == null ? "" : " using the hint '" + hint + "'") + ", but no matches were found."),
                nearest == null ? null : "Perhaps you meant '" + nearest + "' instead of '" + wrong + "'.");
    }

    private static Problem ambiguous(Resource origin, SelectItem.Embed embed, List<Relation> candidates) {
        String choices = candidates.stream()
                .map(relation -> "'" + relation.target() + "!" + hint(relation) + "'")
                .collect(Collectors.joining(", "));
        return PostgrestErrors.of(
                300,
                "PGRST201",
                "Could not embed because more than one relationship was found for '" + origin + "' and '"
                        + embed.target() + "'",
                out -> {
                    out.beginArray();
                    candidates.forEach(relation -> out.beginObject()
                            .name("cardinality")
                            .value(cardinality(relation))
                            .name("embedding")
                            .value(origin + " with " + relation.target())
                            .name("relationship")
                            .value(hint(relation) + " using " + ends(origin, relation))
                            .endObject());
                    out.endArray();
                },
                "Try changing '" + embed.target() + "' to one of the following: " + choices
                        + ". Find the desired relationship in the 'details' key.");
    }

    private static String hint(Relation relation) {
        return relation instanceof Relation.Junction junction
                ? junction.in().target().name()
                : requireNonNull(reference(relation)).name();
    }

    private static String cardinality(Relation relation) {
        Reference reference = reference(relation);
        if (reference == null || reference.many()) {
            return "many-to-many";
        }
        return reference.unique() ? "one-to-one" : relation.many() ? "one-to-many" : "many-to-one";
    }

    private static String ends(Resource origin, Relation relation) {
        if (relation instanceof Relation.Junction junction) {
            Reference in = junction.in().reference();
            Reference out = junction.out().reference();
            return end(in.name(), in.from()) + " and " + end(out.name(), out.from());
        }
        Reference reference = requireNonNull(reference(relation));
        boolean forward = relation instanceof Relation.Forward;
        return end(origin.name(), forward ? reference.from() : reference.key()) + " and "
                + end(relation.target().name(), forward ? reference.key() : reference.from());
    }

    private static String end(String name, List<JsonPath> fields) {
        return fields.stream().map(JsonPath::toString).collect(Collectors.joining(", ", name + "(", ")"));
    }
}
