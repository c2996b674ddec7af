package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Says in words which lookups a plan would make, level by level, and which steps each waits for. It shows templates,
 * and so no credential.
 */
public final class PlanDescription {
    private static final int MAX_NAMED_STEPS = 8;

    /** A place in the plan: its level, and the step whose rows arrive there. The top has no such step. */
    private record Stage(int level, String step, @Nullable Stage before) {
        Stage after(String name) {
            return new Stage(level + 1, name, this);
        }
    }

    private final Catalog catalog;
    private final List<Resource> patterned;

    /** Each level's lines, with the lookup that each describes. */
    private final TreeMap<Integer, Map<String, @Nullable Lookup>> levels = new TreeMap<>();

    /** The places that give keys to each lookup. */
    private final Map<Lookup, Set<Stage>> sources = new IdentityHashMap<>();

    private PlanDescription(Catalog catalog) {
        this.catalog = catalog;
        this.patterned = IdPatterns.resources(catalog);
    }

    /** The lookups of each level, a line each. */
    public static List<List<String>> levels(Catalog catalog, Access access, Plan plan) {
        PlanDescription text = new PlanDescription(catalog);
        text.add(access, plan, "", "", new Stage(1, "", null), new HashSet<>());
        return text.levels.keySet().stream().map(text::lines).toList();
    }

    private List<String> lines(int level) {
        Map<Lookup, String> waits = new IdentityHashMap<>();
        return requireNonNull(levels.get(level)).entrySet().stream()
                .map(line -> line.getValue() == null
                        ? line.getKey()
                        : line.getKey() + waits.computeIfAbsent(line.getValue(), lookup -> waitsFor(lookup, level)))
                .toList();
    }

    /** Names the steps that may add keys to a lookup up to a level, less those that another of them follows. */
    private String waitsFor(Lookup lookup, int level) {
        Set<String> steps = new LinkedHashSet<>();
        Set<String> earlier = new HashSet<>();
        for (Stage stage : requireNonNull(sources.get(lookup))) {
            if (stage.level > 1 && stage.level <= level) {
                steps.add(stage.step);
                for (Stage before = stage.before; before != null; before = before.before) {
                    earlier.add(before.step);
                }
            }
        }
        steps.removeAll(earlier);
        if (steps.isEmpty()) {
            return "";
        }
        String named = steps.stream().limit(MAX_NAMED_STEPS).collect(Collectors.joining(" and "));
        int others = steps.size() - MAX_NAMED_STEPS;
        return ", after " + named + (others > 0 ? " and " + others + " more" : "");
    }

    private void add(Access access, Plan plan, String path, String prefix, Stage stage, Set<String> seen) {
        for (Plan.Step step : plan.steps()) {
            if (step instanceof Plan.Follow follow) {
                follow(access, follow.relation(), step, path + follow.relation().name(), stage, seen);
            } else {
                field(access, (Plan.Field) step, prefix, stage, seen);
            }
        }
    }

    private void field(Access access, Plan.Field step, String prefix, Stage stage, Set<String> seen) {
        FieldBinding binding = FieldBinding.of(catalog, access, step, prefix);
        if (!seen.add(stage.level + " " + access.resource() + " " + prefix + " " + step.path())) {
            return;
        }
        List<? extends Relation> declared = binding.named() == null ? binding.declared() : List.of(binding.named());
        declared.forEach(relation -> follow(access, relation, step, step.path(), stage, seen));
        if (!declared.isEmpty()) {
            return;
        }
        boolean leadsToDeclared = catalog.relationsOf(access.resource()).stream()
                .anyMatch(relation -> relation instanceof Relation.Forward forward
                        && forward.reference().from().get(0).toString().startsWith(binding.field() + "."));
        if (leadsToDeclared || (patterned.isEmpty() && !step.next().steps().isEmpty())) {
            add(access, step.next(), "", binding.field() + ".", stage, seen);
            return;
        }
        if (patterned.isEmpty()) {
            levels.computeIfAbsent(stage.level, first -> new LinkedHashMap<>())
                    .put(step.path() + ": no reference reads this field, and no resource has an id-pattern", null);
        }
        for (Resource resource : patterned) {
            Access there = access.through(binding.field(), resource);
            if (there != null) {
                line(
                        stage,
                        step.path() + ", if it holds IDs of " + resource,
                        resource,
                        requireNonNull(resource.lookup(resource.id())));
                add(there, step.next(), "", "", stage.after(step.path()), seen);
            }
        }
    }

    private void follow(Access access, Relation relation, Plan.Step step, String path, Stage stage, Set<String> seen) {
        Access there = access.through(relation);
        if (there == null) {
            return;
        }
        Lookup count = StepLookups.count(step);
        if (count != null) {
            line(stage, path + ", its count", relation.target(), count);
            return;
        }
        Stage last = stage;
        if (relation instanceof Relation.Junction junction) {
            line(
                    stage,
                    path + ", through " + junction.in().target(),
                    junction.in().target(),
                    junction.in().lookup());
            last = stage.after(path + "'s " + junction.in().target());
        }
        line(last, path, relation.target(), StepLookups.last(relation));
        add(there, step.next(), path + ".", "", last.after(path), seen);
    }

    private void line(Stage stage, String what, Resource resource, Lookup lookup) {
        String calls = lookup.batch()
                ? "batches of " + lookup.maxKeys()
                : lookup.kind() == Lookup.Kind.LINK ? "one call a URL" : "one call a key";
        String cached = resource.cache() == null
                ? ""
                : resource.cache().shared() ? ", cached for all callers" : ", cached for each caller";
        sources.computeIfAbsent(lookup, first -> new LinkedHashSet<>()).add(stage);
        levels.computeIfAbsent(stage.level, first -> new LinkedHashMap<>())
                .put(
                        what + ": " + lookup.method() + " " + resource.service() + " " + lookup.url() + " (" + calls
                                + cached + ")",
                        lookup);
    }
}
