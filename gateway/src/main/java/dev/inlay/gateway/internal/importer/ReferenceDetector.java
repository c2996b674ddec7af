package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Detects foreign keys, which are fields that refer to a resource of any document. The strongest evidence wins. */
final class ReferenceDetector {
    /** Matches an ID pattern with a literal prefix, which tells its IDs apart from other text. */
    private static final Pattern DISTINCTIVE = Pattern.compile(
            "\\^(?:[A-Za-z]++(?![?*{])[^.|]*\\{(?:[6-9]|\\d\\d+)(?:,\\d*)?}|[A-Za-z]++[_:-](?![?*{])[^.|]+)\\$");

    private static final Pattern ROLE = Pattern.compile(
            "parent|by|to|from|default|primary|source|target|destination|owner|owning|current|previous|next|last|latest|billing|shipping|assigned|related|home");
    private static final Pattern PERSON = Pattern.compile(
            "owner|author|creator|assignee|reporter|sender|recipient|manager|reviewer|(created|updated|modified|owned)by");

    private final List<DraftResource> targets;

    private ReferenceDetector(List<DraftResource> resources) {
        this.targets = resources.stream().filter(DraftResource::canBeFetched).toList();
    }

    static void guess(List<DraftResource> resources) {
        ReferenceDetector references = new ReferenceDetector(resources);
        references.targets.forEach(references::idPattern);
        for (DraftResource holder : resources) {
            holder.row().fields().forEach((field, schema) -> references.field(holder, field, schema));
        }
    }

    private static String pattern(DraftResource resource) {
        MergedSchema id = resource.idSchema();
        return id == null ? "" : id.text("pattern");
    }

    private void idPattern(DraftResource resource) {
        String pattern = pattern(resource);
        if (!DISTINCTIVE.matcher(pattern).matches() || !compiles(pattern)) {
            return;
        }
        String doubt = !resource.scope().isEmpty()
                ? "its lookup works only on routes with {" + resource.scope().get(0) + "}"
                : targets.stream()
                        .filter(other -> other != resource
                                && other.scope().isEmpty()
                                && pattern(other).equals(pattern))
                        .map(other -> other.name + " has it too")
                        .findFirst()
                        .orElse("");
        resource.idPattern = new Guess(YamlQuoting.value(pattern), "the pattern of " + resource.id, doubt);
    }

    private static boolean compiles(String pattern) {
        try {
            return !Pattern.compile(pattern).matcher("").matches();
        } catch (PatternSyntaxException foreign) {
            return false;
        }
    }

    private void field(DraftResource holder, String field, MergedSchema schema) {
        if (field.equals(holder.id)
                || holder.references.values().stream()
                        .anyMatch(known -> known.from().equals(field))) {
            return;
        }
        MergedSchema value = schema.element();
        Optional<DraftResource.Reference> found = Optional.empty();
        if (value.isObject()) {
            found = byShortForm(holder, field, schema);
        } else if (value.isKey()) {
            found = byType(holder, field, schema).or(() -> byName(holder, field, schema));
        }
        found.ifPresent(reference -> add(holder, nameOf(field, schema.isArray()), reference));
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

    /** Detects a reference that is an object with some of a resource's fields, including its id. */
    private Optional<DraftResource.Reference> byShortForm(DraftResource holder, String field, MergedSchema schema) {
        MergedSchema value = schema.element();
        String stem = DraftResource.schemaStem(value);
        List<DraftResource> partial = targets.stream()
                .filter(target -> value.fields().containsKey(target.id))
                .toList();
        List<DraftResource> matches = partial.stream()
                .filter(target -> target.hasRowSchema(value)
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
                        schema,
                        evidence,
                        kinds > 1 ? "it may be of other kinds too; see 'when'" : "")
                .filter(reference -> !value.isSame(reference.to().row())
                        && !value.fields()
                                .keySet()
                                .containsAll(reference.to().row().fields().keySet()))
                .map(reference -> new DraftResource.Reference(
                        field + "." + reference.to().id,
                        reference.to(),
                        reference.many(),
                        reference.evidence(),
                        reference.doubt()));
    }

    /** Detects a reference by a value that has the named schema or the pattern of a resource's id. */
    private Optional<DraftResource.Reference> byType(DraftResource holder, String field, MergedSchema schema) {
        MergedSchema value = schema.element();
        List<DraftResource> typed = targets.stream()
                .filter(target -> target.idSchema() != null && value.isSame(target.idSchema()))
                // A schema such as Uuid is the type of many things.
                .filter(target -> target.stems.stream().anyMatch(NameWords.stem(value.name())::startsWith))
                .toList();
        String pattern = value.text("pattern");
        return choose(
                        holder,
                        typed,
                        field,
                        schema,
                        field + " is a $ref to " + value.name() + ", the type of its id",
                        "")
                .or(() -> choose(
                        holder,
                        targets.stream()
                                .filter(target -> target.idPattern != null
                                        && pattern(target).equals(pattern))
                                .toList(),
                        field,
                        schema,
                        field + " has the pattern of its id",
                        ""));
    }

    private Optional<DraftResource.Reference> byName(DraftResource holder, String field, MergedSchema schema) {
        List<String> words = NameWords.of(field);
        String last = NameWords.last(field);
        String evidence = "the name " + field;
        if (words.size() < 2 || !(NameWords.isId(last) || last.matches("slug|key|code|number|name"))) {
            return schema.element().type().equals("integer")
                            || schema.element().text("format").equals("uuid")
                    ? choose(
                            holder,
                            named(NameWords.stem(field), "id").stream()
                                    .filter(target -> schema.isArray() || !field.endsWith("s"))
                                    .toList(),
                            field,
                            schema,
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
            if (skipped == 0 && !schema.isArray() && matches.contains(holder)) {
                // The site_id of a site is its own id, not a reference.
                return Optional.empty();
            }
            if (!matches.isEmpty()) {
                boolean role =
                        skipped == 0 || ROLE.matcher(noun.get(skipped - 1)).matches();
                return choose(
                        holder, matches, field, schema, evidence, role ? doubt : "only the end of the name matches");
            }
        }
        if (stem.equals("parent") && NameWords.isId(last) && NameWords.isId(holder.id) && targets.contains(holder)) {
            return choose(
                    holder,
                    List.of(holder),
                    field,
                    schema,
                    evidence,
                    doubt.isEmpty() ? "a parent may be of another kind" : doubt);
        }
        return PERSON.matcher(stem).matches()
                ? choose(holder, named("user", last), field, schema, evidence, "it only suggests a person")
                : Optional.empty();
    }

    /** Returns the resources with this name and this kind of key. A user_id cannot fetch users keyed by login. */
    private List<DraftResource> named(String stem, String key) {
        return targets.stream()
                .filter(target -> target.stems.contains(stem))
                .filter(target -> NameWords.last(target.id).equals(key)
                        || (NameWords.isId(key) && NameWords.isId(NameWords.last(target.id))))
                .toList();
    }

    /**
     * Chooses a target, preferring one that the holder's routes can reach, then its own document, then the nearest
     * path.
     */
    private static Optional<DraftResource.Reference> choose(
            DraftResource holder,
            List<DraftResource> matches,
            String field,
            MergedSchema schema,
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
        MergedSchema id = target.idSchema();
        String type = schema.element().type();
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
                && !schema.element().text("pattern").isEmpty()
                && !id.text("pattern").isEmpty()
                && !id.text("pattern").equals(schema.element().text("pattern"))) {
            why = "its pattern is not that of the id";
        }
        return Optional.of(new DraftResource.Reference(field, target, schema.isArray(), evidence, why));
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
