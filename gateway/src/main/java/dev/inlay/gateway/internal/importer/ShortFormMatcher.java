package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the resource of which a nested object is a copy or a short form, such as {@code {id, name}} of a user. */
final class ShortFormMatcher {
    /** A schema that has one of these beside a resource's name is another thing: a ProductType is no product. */
    private static final Pattern OTHER_THING = Pattern.compile(
            ".*(type|category|group|status|state|line|item|role|setting|tag|label|option|version|template|rule|note"
                    + "|event|log|entry|address|image|file|permission|member|field|class|level|source|stage|owner|key).*");
    /** Fields that a short form has to say what it is, and that the entity need not have. */
    private static final Pattern POINTER = Pattern.compile("href|url|uri|self|link|type|object|kind|display(name)?");

    private final List<DraftResource> targets;
    private final NameMatcher names;

    ShortFormMatcher(List<DraftResource> targets, NameMatcher names) {
        this.targets = targets;
        this.names = names;
    }

    /** Matches a field that holds an object, or that holds either an ID or an object. */
    Optional<Match> match(RowField field) {
        MergedSchema value = field.value();
        List<MergedSchema> variants =
                value.variants().stream().filter(MergedSchema::isObject).toList();
        List<Optional<Match>> matches =
                variants.stream().map(variant -> bySchema(field, variant)).toList();
        Optional<Match> first = matches.stream().flatMap(Optional::stream).findFirst();
        if (first.isEmpty()) {
            return bySchema(field, value).or(() -> byName(field, value));
        }
        List<DraftResource> chosen = first.get().targets();
        boolean oneKind = matches.stream()
                        .allMatch(other -> other.isPresent()
                                && !Collections.disjoint(other.get().targets(), chosen))
                || chosen.stream().anyMatch(target -> variants.stream().allMatch(target.row()::includes));
        return oneKind ? first : first.map(match -> match.doubting("it may be of other kinds too; see 'when'"));
    }

    private Optional<Match> bySchema(RowField field, MergedSchema value) {
        List<DraftResource> keyed = targets.stream()
                .filter(target -> !target.keyIn(value).isEmpty())
                .toList();
        String stem = DraftResource.schemaStem(value);
        String evidence = field.name() + " is a $ref to " + value.name();
        Function<Predicate<DraftResource>, List<DraftResource>> where =
                test -> keyed.stream().filter(test).toList();
        return Match.of(where.apply(target -> target.hasRowSchema(value)), evidence, "")
                .or(() -> Match.of(
                        where.apply(target -> target.stems.contains(stem) && isPartOf(value, target, 0.5)),
                        evidence,
                        ""))
                .or(() -> Match.of(
                        where.apply(target -> target.stems.contains(statedKind(value))),
                        field.name() + " states its type",
                        ""))
                // A ProjectCustomer in the field customer is a customer, however much it looks like a project.
                .or(() -> byName(field, value)
                        .filter(match -> match.doubt().isEmpty()
                                && field.value().variants().size() < 2))
                .or(() -> Match.of(where.apply(target -> isNamedAfter(stem, value, target)), evidence, ""))
                .or(() -> inherited(value, where.apply(target -> target.row().includes(value)), evidence));
    }

    /** A schema that only one resource extends is its short form, unless it is too general to be that of any. */
    private static Optional<Match> inherited(MergedSchema value, List<DraftResource> heirs, String evidence) {
        return heirs.stream().allMatch(heir -> heir.isSameKind(heirs.get(0)))
                        && value.fields().size() > 2
                ? Match.of(heirs, evidence, "")
                : Optional.empty();
    }

    /** Returns the one value that its field {@code type} or {@code object} allows, as in JSON:API. */
    private static String statedKind(MergedSchema value) {
        return Stream.of("type", "object")
                .map(value.fields()::get)
                .filter(kind -> kind != null && kind.allowedValues().size() == 1)
                .map(kind -> NameWords.stem(kind.allowedValues().get(0)))
                .findFirst()
                .orElse("");
    }

    /** Whether it is a UserCard or an OrderCustomer, with no field that the resource lacks. */
    private boolean isNamedAfter(String stem, MergedSchema value, DraftResource target) {
        return names.named(stem).isEmpty()
                && target.stems.stream()
                        .anyMatch(own -> stem.endsWith(own)
                                ? !names.named(stem.substring(0, stem.length() - own.length()))
                                        .isEmpty()
                                : stem.startsWith(own) && onlyMarksVariant(stem.substring(own.length())))
                && isPartOf(value, target, 1);
    }

    private boolean onlyMarksVariant(String suffix) {
        return suffix.startsWith("with")
                || (!OTHER_THING.matcher(suffix).matches()
                        && targets.stream()
                                .flatMap(target -> target.stems.stream())
                                .noneMatch(suffix::contains));
    }

    private Optional<Match> byName(RowField field, MergedSchema value) {
        String name = field.meaningfulName();
        return names.match(
                        field,
                        NameWords.of(name),
                        target -> !target.keyIn(value).isEmpty() && isPartOf(value, target, 0.6))
                .map(match -> new Match(
                        match.targets(), name + " is an object with an ID, named like the resource", match.doubt()));
    }

    /** Whether the resource has at least this share of the object's fields. */
    private static boolean isPartOf(MergedSchema value, DraftResource target, double share) {
        List<String> fields = value.fields().keySet().stream()
                .filter(name -> !POINTER.matcher(NameWords.stem(name)).matches())
                .toList();
        // An ID and a label are what most short forms have, whatever the entity calls its label.
        return (share < 1 && fields.size() <= 2)
                || fields.stream().filter(target.row().fields()::containsKey).count() >= share * fields.size();
    }
}
