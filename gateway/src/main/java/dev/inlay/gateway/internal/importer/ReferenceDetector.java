package dev.inlay.gateway.internal.importer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Finds the fields that point at other resources, in any of the documents. The strongest evidence wins. */
final class ReferenceDetector {
    /** A pattern that starts with letters of its own, and so tells its IDs from other text. */
    private static final Pattern DISTINCTIVE = Pattern.compile(
            "\\^(?:[A-Za-z]++(?![?*{])[^.|]*\\{(?:[6-9]|\\d\\d+)(?:,\\d*)?}|[A-Za-z]++[_:-](?![?*{])[^.|]+)\\$");

    private static final Pattern ROLE = Pattern.compile(
            "parent|by|to|from|default|primary|source|target|destination|owner|owning|current|previous|next|last|latest|billing|shipping|assigned|related|home");
    private static final Pattern PERSON = Pattern.compile(
            "owner|author|creator|assignee|reporter|sender|recipient|manager|reviewer|(created|updated|modified|owned)by");

    private final List<DraftResource> targets;

    private ReferenceDetector(List<DraftResource> sketches) {
        this.targets = sketches.stream().filter(DraftResource::canBeFetched).toList();
    }

    static void guess(List<DraftResource> sketches) {
        ReferenceDetector references = new ReferenceDetector(sketches);
        references.targets.forEach(references::idPattern);
        for (DraftResource holder : sketches) {
            holder.row().fields().forEach((field, shape) -> references.field(holder, field, shape));
        }
    }

    private static String pattern(DraftResource sketch) {
        MergedSchema id = sketch.idShape();
        return id == null ? "" : id.text("pattern");
    }

    private void idPattern(DraftResource sketch) {
        String pattern = pattern(sketch);
        if (!DISTINCTIVE.matcher(pattern).matches() || !compiles(pattern)) {
            return;
        }
        String doubt = !sketch.scope().isEmpty()
                ? "its lookup works only on routes with {" + sketch.scope().get(0) + "}"
                : targets.stream()
                        .filter(other -> other != sketch
                                && other.scope().isEmpty()
                                && pattern(other).equals(pattern))
                        .map(other -> other.name + " has it too")
                        .findFirst()
                        .orElse("");
        sketch.idPattern = new Guess(YamlQuoting.value(pattern), "the pattern of " + sketch.id, doubt);
    }

    private static boolean compiles(String pattern) {
        try {
            return !Pattern.compile(pattern).matcher("").matches();
        } catch (PatternSyntaxException foreign) {
            return false;
        }
    }

    private void field(DraftResource holder, String field, MergedSchema shape) {
        if (field.equals(holder.id)
                || holder.references.values().stream()
                        .anyMatch(known -> known.from().equals(field))) {
            return;
        }
        MergedSchema value = shape.element();
        Optional<DraftResource.Pointer> found = Optional.empty();
        if (value.isObject()) {
            found = byShortForm(holder, field, shape);
        } else if (value.isKey()) {
            found = byType(holder, field, shape).or(() -> byName(holder, field, shape));
        }
        found.ifPresent(reference -> add(holder, nameOf(field, shape.isArray()), reference));
    }

    static void add(DraftResource holder, String name, DraftResource.Pointer reference) {
        // Embedding under the name of some other field would cover that field.
        boolean covers = holder.row().fields().containsKey(name) && !(reference.from() + ".").startsWith(name + ".");
        holder.references.put(NameWords.unique(covers ? name + "_ref" : name, holder.references.keySet()), reference);
    }

    /** {@code owner} for {@code owner_id}, and {@code users} for {@code userIds}. */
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

    /** An object that holds some of a resource's fields, its id among them. */
    private Optional<DraftResource.Pointer> byShortForm(DraftResource holder, String field, MergedSchema shape) {
        MergedSchema value = shape.element();
        String stem = DraftResource.schemaStem(value);
        List<DraftResource> partial = targets.stream()
                .filter(target -> value.fields().containsKey(target.id))
                .toList();
        List<DraftResource> matches = partial.stream()
                .filter(target -> target.isShownBy(value)
                        || (!stem.isEmpty() && stem.equals(DraftResource.schemaStem(target.row()))))
                .toList();
        String evidence = field + " is a $ref to " + value.name();
        if (matches.isEmpty() && stem.isEmpty()) {
            matches = partial.stream()
                    .filter(target -> target.stems.contains(NameWords.stem(field)))
                    .toList();
            evidence = field + " is an object with an ID, named like the resource";
        }
        long kinds = value.alternatives().stream()
                .map(DraftResource::schemaStem)
                .filter(kind -> !kind.isEmpty())
                .distinct()
                .count();
        return choose(
                        holder,
                        matches,
                        field,
                        shape,
                        evidence,
                        kinds > 1 ? "it may be of other kinds too; see 'when'" : "")
                .filter(reference -> !value.isSame(reference.to().row())
                        && !value.fields()
                                .keySet()
                                .containsAll(reference.to().row().fields().keySet()))
                .map(reference -> new DraftResource.Pointer(
                        field + "." + reference.to().id,
                        reference.to(),
                        reference.many(),
                        reference.evidence(),
                        reference.doubt()));
    }

    /** A value with the named schema or the pattern of some resource's id. */
    private Optional<DraftResource.Pointer> byType(DraftResource holder, String field, MergedSchema shape) {
        MergedSchema value = shape.element();
        List<DraftResource> typed = targets.stream()
                .filter(target -> target.idShape() != null && value.isSame(target.idShape()))
                // A schema such as Uuid is the type of many things.
                .filter(target -> target.stems.stream().anyMatch(NameWords.stem(value.name())::startsWith))
                .toList();
        String pattern = value.text("pattern");
        return choose(holder, typed, field, shape, field + " is a $ref to " + value.name() + ", the type of its id", "")
                .or(() -> choose(
                        holder,
                        targets.stream()
                                .filter(target -> target.idPattern != null
                                        && pattern(target).equals(pattern))
                                .toList(),
                        field,
                        shape,
                        field + " has the pattern of its id",
                        ""));
    }

    private Optional<DraftResource.Pointer> byName(DraftResource holder, String field, MergedSchema shape) {
        List<String> words = NameWords.of(field);
        String last = NameWords.last(field);
        String evidence = "the name " + field;
        if (words.size() < 2 || !(NameWords.isId(last) || last.matches("slug|key|code|number|name"))) {
            return shape.element().type().equals("integer")
                            || shape.element().text("format").equals("uuid")
                    ? choose(
                            holder,
                            named(NameWords.stem(field), "id").stream()
                                    .filter(target -> shape.isArray() || !field.endsWith("s"))
                                    .toList(),
                            field,
                            shape,
                            evidence,
                            "it does not say that it holds an ID")
                    : Optional.empty();
        }
        List<String> noun = words.subList(0, words.size() - 1);
        String stem = NameWords.stem(noun);
        String doubt = holder.row().fields().keySet().stream()
                .filter(other -> NameWords.stem(other).equals(stem + "type"))
                .map(other -> other + " may say what it points at; see 'when'")
                .findFirst()
                .orElse("");
        for (int skipped = 0; skipped < noun.size(); skipped++) {
            List<DraftResource> matches =
                    new ArrayList<>(named(NameWords.stem(noun.subList(skipped, noun.size())), last));
            if (skipped == 0 && !shape.isArray() && matches.contains(holder)) {
                // A site's site_id is its own.
                return Optional.empty();
            }
            if (!matches.isEmpty()) {
                boolean role =
                        skipped == 0 || ROLE.matcher(noun.get(skipped - 1)).matches();
                return choose(
                        holder, matches, field, shape, evidence, role ? doubt : "only the end of the name matches");
            }
        }
        if (stem.equals("parent") && NameWords.isId(last) && NameWords.isId(holder.id) && targets.contains(holder)) {
            return choose(
                    holder,
                    List.of(holder),
                    field,
                    shape,
                    evidence,
                    doubt.isEmpty() ? "a parent may be of another kind" : doubt);
        }
        return PERSON.matcher(stem).matches()
                ? choose(holder, named("user", last), field, shape, evidence, "it only suggests a person")
                : Optional.empty();
    }

    /** The resources of a noun that are fetched by such a key: a user_id is no use where users go by login. */
    private List<DraftResource> named(String stem, String key) {
        return targets.stream()
                .filter(target -> target.stems.contains(stem))
                .filter(target -> NameWords.last(target.id).equals(key)
                        || (NameWords.isId(key) && NameWords.isId(NameWords.last(target.id))))
                .toList();
    }

    /** Of several resources, one that the holder's routes can reach, in its own document, and nearest by path. */
    private static Optional<DraftResource.Pointer> choose(
            DraftResource holder,
            List<DraftResource> matches,
            String field,
            MergedSchema shape,
            String evidence,
            String doubt) {
        Comparator<DraftResource> nearest = Comparator.comparing(
                        (DraftResource target) -> !holder.scope().containsAll(target.scope()))
                .thenComparing(target -> target.api != holder.api)
                .thenComparing(target -> -sharedSegments(holder, target))
                .thenComparing(target -> target.origin.endpoint().segments.size());
        List<DraftResource> ranked = matches.stream().sorted(nearest).toList();
        if (ranked.isEmpty()) {
            return Optional.empty();
        }
        DraftResource target = ranked.get(0);
        MergedSchema id = target.idShape();
        String type = shape.element().type();
        String why = doubt;
        if (!holder.scope().containsAll(target.scope())) {
            why = "its lookup works only on routes with {" + String.join("}, {", target.scope()) + "}";
        } else if (!target.scope().isEmpty() && !NameWords.isId(NameWords.last(target.id))) {
            why = "a " + target.id + " may mean a row of another {"
                    + target.scope().get(target.scope().size() - 1) + "}";
        } else if (ranked.size() > 1
                && nearest.compare(target, ranked.get(1)) == 0
                && !target.row().isSame(ranked.get(1).row())) {
            why = ranked.get(1).name + " fits as well";
        } else if (id != null
                && type.matches("string|integer")
                && !id.type().isEmpty()
                && !id.type().equals(type)) {
            why = "it is of type " + type + ", and the id of type " + id.type();
        } else if (id != null
                && !shape.element().text("pattern").isEmpty()
                && !id.text("pattern").isEmpty()
                && !id.text("pattern").equals(shape.element().text("pattern"))) {
            why = "its pattern is not that of the id";
        }
        return Optional.of(new DraftResource.Pointer(field, target, shape.isArray(), evidence, why));
    }

    private static int sharedSegments(DraftResource one, DraftResource other) {
        List<String> first = one.origin.endpoint().segments;
        List<String> second = other.origin.endpoint().segments;
        int shared = 0;
        while (shared < Math.min(first.size(), second.size())
                && first.get(shared).equals(second.get(shared))) {
            shared++;
        }
        return shared;
    }
}
