package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Detects foreign keys, which are fields that refer to a resource of any document, in rows and their nested objects. */
final class ReferenceDetector {
    private static final int MAX_DEPTH = 3;

    private final KeyMatcher keys;
    private final ShortFormMatcher shortForms;

    private ReferenceDetector(List<DraftResource> resources) {
        List<DraftResource> targets = resources.stream()
                .filter(resource -> resource.get != null || resource.hasFind(resource.id))
                .toList();
        NameMatcher names = new NameMatcher(targets, resources);
        this.keys = new KeyMatcher(targets, names);
        this.shortForms = new ShortFormMatcher(targets, names);
    }

    static void guess(List<DraftResource> resources) {
        ReferenceDetector references = new ReferenceDetector(resources);
        for (DraftResource holder : resources) {
            // The row's own fields come first, and so get the plainest names.
            List<RowField> level = RowField.of(holder).toList();
            for (int depth = 0; depth < MAX_DEPTH; depth++) {
                List<RowField> below = new ArrayList<>();
                for (RowField field : level) {
                    if (!references.read(field) && isPartOfRow(field)) {
                        field.children().forEach(below::add);
                    }
                }
                level = below;
            }
        }
        resources.stream()
                .collect(Collectors.groupingBy(resource -> resource.api))
                .values()
                .forEach(ReferenceDetector::followPrecedents);
    }

    /** Where {@code doctor} is a reference in two resources of a document, it is one in the others too. */
    private static void followPrecedents(List<DraftResource> resources) {
        Map<String, List<DraftResource.Reference>> precedents = resources.stream()
                .flatMap(resource -> resource.references.values().stream())
                .filter(reference ->
                        reference.doubt().isEmpty() && reference.to().stems.contains(NameWords.stem(reference.from())))
                .collect(Collectors.groupingBy(DraftResource.Reference::from));
        for (RowField field : resources.stream().flatMap(RowField::of).toList()) {
            List<DraftResource.Reference> others = precedents.getOrDefault(field.path(), List.of());
            DraftResource holder = field.holder();
            if (others.size() < 2 || !KeyMatcher.mayFollowPrecedent(field)) {
                continue;
            }
            DraftResource.Reference first = others.get(0);
            if (others.stream().allMatch(other -> other.to() == first.to() && other.many() == field.many())
                    && !holder.isSameKind(first.to())
                    && !field.path().equals(holder.id)
                    && holder.references.values().stream()
                            .noneMatch(known -> known.from().equals(field.path())
                                    && known.doubt().isEmpty())) {
                holder.references.values().removeIf(known -> known.from().equals(field.path()));
                add(
                        field,
                        field.path(),
                        first.key(),
                        new TargetChoice(first.to(), ""),
                        field.name() + " is a reference in " + others.size() + " other resources");
            }
        }
    }

    /** Whether a nested object's references are the row's. A single one with an ID is an entity with its own. */
    private static boolean isPartOfRow(RowField field) {
        return field.value().isObject()
                && !field.name().matches("_links|_embedded")
                && !field.value().isSame(field.owner())
                && (field.schema().isArray()
                        || field.value().fields().keySet().stream().noneMatch(NameWords::isId));
    }

    /** Adds the reference that a field holds, and returns whether it holds one. */
    private boolean read(RowField field) {
        DraftResource holder = field.holder();
        if (field.path().equals(holder.id)
                || holder.references.values().stream()
                        .anyMatch(known -> known.from().equals(field.path()))) {
            return true;
        }
        MergedSchema value = field.value();
        if (!value.fields().isEmpty()) {
            Optional<Match> match = shortForms.match(field);
            match.ifPresent(found -> addObject(field, found));
            if (match.isPresent() || !value.mayBeKey()) {
                return match.isPresent();
            }
        }
        if (value.text("format").matches("[ui]r[il](-reference)?")) {
            keys.matchUrl(field).ifPresent(match -> LinkDetector.byUrl(field, TargetChoice.of(field, match)));
        } else if (value.isKey() || value.mayBeKey()) {
            keys.match(field).ifPresent(match -> addKey(field, match));
        }
        return false;
    }

    private static void addObject(RowField field, Match match) {
        TargetChoice choice = TargetChoice.of(field, match);
        MergedSchema value = field.value();
        if (value.mayBeKey()) {
            add(field, field.path(), choice.target().id, choice, field.name() + " is an ID or a " + value.name());
        } else {
            String key = choice.target().keyIn(value);
            boolean pointsBack = field.isNested() && field.holder().isSameKind(choice.target());
            if (!pointsBack) {
                add(field, field.path() + "." + key, key, choice, match.evidence());
            }
        }
    }

    private void addKey(RowField field, Match match) {
        TargetChoice choice = TargetChoice.of(field, match);
        DraftResource target = choice.target();
        String kind = keys.kind(field.name());
        if (isOwnKey(field, kind, match)) {
            return;
        }
        String key = target.keyOfKind(kind);
        key = key.isEmpty() ? target.id : key;
        String doubt = choice.doubt().isEmpty() ? mismatch(field, target, key) : choice.doubt();
        add(field, field.path(), key, new TargetChoice(target, doubt), match.evidence());
    }

    /** The site_id of a site is its own id, and that of its parts leads back to it. Neither is a reference. */
    private static boolean isOwnKey(RowField field, String kind, Match match) {
        DraftResource holder = field.holder();
        String name = NameWords.stem(field.name());
        String noun = name.replaceFirst(kind + "(fk)?$", "");
        boolean namesHolder = !field.schema().isArray() && holder.stems.stream().anyMatch(stem -> stem.endsWith(noun));
        return match.targets().stream()
                .anyMatch(target -> (namesHolder && holder.isSameKind(target))
                        || (target.row().isSame(holder.row()) && target.id.equals(field.path())));
    }

    /** Returns why a field's values cannot be those of a key; empty if they can. */
    private static String mismatch(RowField field, DraftResource target, String keyField) {
        MergedSchema key = target.row().fields().get(keyField);
        MergedSchema value = field.value();
        if (isJoined(field)) {
            return field.description().mentions("comma") ? "" : "it is one string, and may need 'split'";
        }
        if (key == null) {
            return "";
        }
        String pattern = value.text("pattern");
        if (!pattern.isEmpty()
                && !key.text("pattern").isEmpty()
                && !key.text("pattern").equals(pattern)) {
            return "its pattern is not that of the id";
        }
        boolean differs = value.type().equals("integer")
                ? key.isUuid()
                        || (key.type().equals("string") && key.text("example").matches("(?s).*\\D.*"))
                : value.type().equals("string")
                        && key.type().equals("integer")
                        && !value.text("example").matches("\\d+")
                        && (value.isUuid()
                                || NameWords.last(field.name()).matches("[ug]uid")
                                || !target.stems.contains(
                                        NameWords.stem(field.description().subject())));
        return differs ? "it is of type " + value.type() + ", and the id of type " + key.type() : "";
    }

    /** Whether one string holds several IDs, as a user_ids that is no array does. */
    private static boolean isJoined(RowField field) {
        return field.schema().type().equals("string")
                && field.name().matches("(?s).*(_id|Id|ID)s")
                && !field.value().isUuid();
    }

    private static void add(RowField field, String from, String key, TargetChoice choice, String evidence) {
        DraftResource target = choice.target();
        String doubt = choice.doubt();
        if (doubt.isEmpty() && !target.canBeFetchedBy(key)) {
            doubt = "the 'get' of " + target.name + " is doubtful";
        } else if (doubt.isEmpty() && !target.scope().isEmpty() && !NameWords.isId(NameWords.last(key))) {
            doubt = "a " + key + " may mean a row of another {"
                    + target.scope().get(target.scope().size() - 1) + "}";
        }
        boolean joined = isJoined(field);
        String owners =
                field.path().substring(0, field.path().length() - field.name().length());
        String name = field.meaningfulName().equals(field.name())
                ? nameOf(
                        owners.replaceFirst("^attributes\\.", "").replace('.', '_') + field.name(),
                        field.many() || joined)
                : nameOf(field.meaningfulName(), false);
        add(
                field.holder(),
                name,
                new DraftResource.Reference(from, target, key, field.many() || joined, joined, evidence, doubt));
    }

    static void add(DraftResource holder, String name, DraftResource.Reference reference) {
        // Embedding under the name of another field would overwrite that field.
        boolean covers = holder.row().fields().containsKey(name) && !(reference.from() + ".").startsWith(name + ".");
        holder.references.put(NameWords.unique(covers ? name + "_ref" : name, holder.references.keySet()), reference);
    }

    /** Names the relation of a field: {@code owner} for {@code owner_id}, and {@code users} for {@code userIds}. */
    static String nameOf(String field, boolean many) {
        List<String> words = NameWords.of(field);
        if (words.size() < 2 || !NameWords.isId(NameWords.last(field))) {
            return field.matches("\\w{1,60}") ? field : NameWords.name(words, "related");
        }
        String name = field.matches("\\w{1,60}")
                ? field.substring(
                                0, field.length() - words.get(words.size() - 1).length())
                        .replaceFirst("_+$", "")
                : "";
        name = name.isEmpty() ? NameWords.name(words.subList(0, words.size() - 1), "related") : name;
        return !many || name.endsWith("s")
                ? name
                : name.replaceFirst("(?<=[^aeiou])y$", "ie").replaceFirst("(x|ch|sh)$", "$1e") + "s";
    }
}
