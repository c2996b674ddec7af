package dev.inlay.select.internal.plan;

import dev.inlay.model.CountLookup;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.spi.Plan;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Works out how much of each embed's list a query needs: its first rows, only its count, or all of it. */
final class Extents {
    private final Map<Lookup, Integer> rowsByLookup = new IdentityHashMap<>();

    /** Notes the most that any step of a query's whole plan needs of each lookup. */
    Extents(Plan whole) {
        add(whole);
    }

    /** Returns what one embed needs by itself. */
    static Plan.Extent of(Relation relation, SelectLevel level) {
        if (level.isPlainCount() && CountLookup.of(relation) != null) {
            return Plan.Extent.COUNT;
        }
        if (!relation.many() || !level.filters().isEmpty() || !level.order().isEmpty() || level.mayGroup()) {
            return Plan.Extent.ALL;
        }
        // An embed with no output is only asked whether it has a row.
        long rows = level.offset() + (level.outputs().isEmpty() ? 1 : level.limit());
        return Plan.Extent.first((int) Math.min(Math.max(rows, 1), Integer.MAX_VALUE));
    }

    /** Returns whether a relationship's rows come from a {@code find} with a {@code count}. */
    static boolean hasCountKey(Relation relation) {
        List<Lookup> lookups = lookups(relation);
        return lookups.get(lookups.size() - 1).extensions().get(CountLookup.class) != null;
    }

    private static List<Lookup> lookups(Relation relation) {
        if (relation instanceof Relation.Junction junction) {
            return List.of(junction.in().lookup(), junction.out().lookup());
        }
        if (relation instanceof Relation.Link link) {
            return List.of(link.lookup());
        }
        return List.of(
                relation instanceof Relation.Forward forward
                        ? forward.lookup()
                        : ((Relation.Backward) relation).lookup());
    }

    private void add(Plan plan) {
        for (Plan.Step step : plan.steps()) {
            Plan.Follow follow = (Plan.Follow) step;
            if (!follow.extent().countOnly()) {
                int rows = follow.relation() instanceof Relation.Junction
                        ? Integer.MAX_VALUE
                        : follow.extent().rows();
                lookups(follow.relation()).forEach(lookup -> rowsByLookup.merge(lookup, rows, Math::max));
            }
            add(step.next());
        }
    }

    /**
     * Returns a plan in which all steps through one lookup ask for as many rows, so that no key is fetched twice. A
     * count is left out where all the rows are read beside it.
     */
    Plan unify(Plan plan) {
        List<Plan.Follow> steps =
                plan.steps().stream().map(step -> unify((Plan.Follow) step)).toList();
        return new Plan(steps.stream()
                .filter(step -> !step.extent().countOnly()
                        || steps.stream()
                                .noneMatch(other -> other.relation() == step.relation()
                                        && other.extent().equals(Plan.Extent.ALL)))
                .map(Plan.Step.class::cast)
                .toList());
    }

    private Plan.Follow unify(Plan.Follow step) {
        if (step.extent().countOnly()) {
            return step;
        }
        int rows = rowsByLookup.getOrDefault(lookups(step.relation()).get(0), Integer.MAX_VALUE);
        return new Plan.Follow(step.relation(), unify(step.next()), Plan.Extent.first(rows));
    }
}
