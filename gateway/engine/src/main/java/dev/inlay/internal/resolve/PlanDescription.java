package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.CountLookup;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;

/** Says in words which lookups a plan would make, level by level. It shows templates, and so no credential. */
public final class PlanDescription {
    private final Catalog catalog;
    private final List<Resource> patterned;
    private final TreeMap<Integer, Set<String>> levels = new TreeMap<>();

    private PlanDescription(Catalog catalog) {
        this.catalog = catalog;
        this.patterned = IdPatterns.resources(catalog);
    }

    /** The lookups of each level, a line each. */
    public static List<List<String>> levels(Catalog catalog, Access access, Plan plan) {
        PlanDescription text = new PlanDescription(catalog);
        text.add(access, plan, "", "", 1, new HashSet<>());
        return text.levels.values().stream().map(List::copyOf).toList();
    }

    private void add(Access access, Plan plan, String path, String prefix, int level, Set<String> seen) {
        for (Plan.Step step : plan.steps()) {
            if (step instanceof Plan.Follow follow) {
                follow(access, follow.relation(), step, path + follow.relation().name(), level, seen);
            } else {
                field(access, (Plan.Field) step, prefix, level, seen);
            }
        }
    }

    private void field(Access access, Plan.Field step, String prefix, int level, Set<String> seen) {
        FieldBinding binding = FieldBinding.of(catalog, access, step, prefix);
        if (!seen.add(level + " " + access.resource() + " " + prefix + " " + step.path())) {
            return;
        }
        List<? extends Relation> declared = binding.named() == null ? binding.declared() : List.of(binding.named());
        declared.forEach(relation -> follow(access, relation, step, step.path(), level, seen));
        if (!declared.isEmpty()) {
            return;
        }
        boolean leadsToDeclared = catalog.relationsOf(access.resource()).stream()
                .anyMatch(relation -> relation instanceof Relation.Forward forward
                        && forward.reference().from().get(0).toString().startsWith(binding.field() + "."));
        if (leadsToDeclared || (patterned.isEmpty() && !step.next().steps().isEmpty())) {
            add(access, step.next(), "", binding.field() + ".", level, seen);
            return;
        }
        if (patterned.isEmpty()) {
            levels.computeIfAbsent(level, first -> new LinkedHashSet<>())
                    .add(step.path() + ": no reference reads this field, and no resource has an id-pattern");
        }
        for (Resource resource : patterned) {
            Access there = access.through(binding.field(), resource);
            if (there != null) {
                line(
                        level,
                        step.path() + ", if it holds IDs of " + resource,
                        resource,
                        requireNonNull(resource.lookup(resource.id())));
                add(there, step.next(), "", "", level + 1, seen);
            }
        }
    }

    private void follow(Access access, Relation relation, Plan.Step step, String path, int level, Set<String> seen) {
        Access there = access.through(relation);
        if (there == null) {
            return;
        }
        Lookup count =
                step instanceof Plan.Follow follow && follow.extent().countOnly() ? CountLookup.of(relation) : null;
        if (count != null) {
            line(level, path + ", its count", relation.target(), count);
            return;
        }
        int last = level;
        if (relation instanceof Relation.Junction junction) {
            line(
                    last++,
                    path + ", through " + junction.in().target(),
                    junction.in().target(),
                    junction.in().lookup());
        }
        Relation lastRelation = relation instanceof Relation.Junction junction ? junction.out() : relation;
        Lookup lookup = lastRelation instanceof Relation.Forward forward
                ? forward.lookup()
                : lastRelation instanceof Relation.Backward backward
                        ? backward.lookup()
                        : ((Relation.Link) lastRelation).lookup();
        line(last, path, relation.target(), lookup);
        add(there, step.next(), path + ".", "", last + 1, seen);
    }

    private void line(int level, String what, Resource resource, Lookup lookup) {
        String calls = lookup.batch()
                ? "batches of " + lookup.maxKeys()
                : lookup.kind() == Lookup.Kind.LINK ? "one call a URL" : "one call a key";
        String cached = resource.cache() == null
                ? ""
                : resource.cache().shared() ? ", cached for all callers" : ", cached for each caller";
        levels.computeIfAbsent(level, first -> new LinkedHashSet<>())
                .add(what + ": " + lookup.method() + " " + resource.service() + " " + lookup.url() + " (" + calls
                        + cached + ")");
    }
}
