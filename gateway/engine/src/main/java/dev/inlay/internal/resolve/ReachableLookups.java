package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * The lookups to which rows that have not come yet could add keys, each with the first level at which they could. It
 * reads only the plan and the routes file, so it allows for whatever the rows may hold.
 */
final class ReachableLookups {
    /** With id-patterns a plan can lead almost anywhere. After this many steps, every lookup counts as reachable. */
    private static final int MAX_VISITS = 5000;

    private record Place(Access access, String prefix) {}

    private final Catalog catalog;
    private final List<Resource> patterned;
    private final Map<Lookup, Integer> firstLevels = new IdentityHashMap<>();
    private final Map<Plan, Map<Place, Integer>> visited = new IdentityHashMap<>();
    private int visits;

    ReachableLookups(Catalog catalog) {
        this.catalog = catalog;
        this.patterned = IdPatterns.resources(catalog);
    }

    /** Whether a lookup could get keys at this level or an earlier one. */
    boolean mayGetKeys(Lookup lookup, int level) {
        return visits > MAX_VISITS || firstLevels.getOrDefault(lookup, Integer.MAX_VALUE) <= level;
    }

    private void add(Lookup lookup, int level) {
        firstLevels.merge(lookup, level, Math::min);
    }

    /** Adds the lookups of a plan whose first steps are at this level. */
    void add(Access access, Plan plan, int level) {
        add(access, plan, "", level);
    }

    private void add(Access access, Plan plan, String prefix, int level) {
        if (plan.steps().isEmpty() || visits > MAX_VISITS) {
            return;
        }
        Map<Place, Integer> places = visited.computeIfAbsent(plan, first -> new HashMap<>());
        Place place = new Place(access, prefix);
        if (places.getOrDefault(place, Integer.MAX_VALUE) <= level) {
            return;
        }
        places.put(place, level);
        for (Plan.Step step : plan.steps()) {
            visits++;
            if (step instanceof Plan.Follow follow) {
                follow(access, follow.relation(), step, level);
            } else {
                field(access, (Plan.Field) step, prefix, level);
            }
        }
    }

    private void field(Access access, Plan.Field step, String prefix, int level) {
        FieldBinding binding = FieldBinding.of(catalog, access, step, prefix);
        if (binding.named() != null) {
            follow(access, binding.named(), step, level);
            return;
        }
        binding.declared().forEach(relation -> follow(access, relation, step, level));
        // Any field may hold a nested object.
        add(access, step.next(), binding.field() + ".", level);
        if (binding.declared().stream()
                .anyMatch(relation -> relation.reference().when().isEmpty())) {
            return;
        }
        for (Resource resource : patterned) {
            visits++;
            Access there = access.through(binding.field(), resource);
            if (there != null) {
                arrive(there, requireNonNull(resource.lookup(resource.id())), step, level);
            }
        }
    }

    private void follow(Access access, Relation relation, Plan.Step step, int level) {
        Access there = access.through(relation);
        if (there == null) {
            return;
        }
        Lookup count = StepLookups.count(step);
        if (count != null) {
            add(count, level);
        } else if (relation instanceof Relation.Junction junction) {
            add(junction.in().lookup(), level);
            arrive(there, junction.out().lookup(), step, level + 1);
        } else {
            arrive(there, StepLookups.last(relation), step, level);
        }
    }

    /** Adds a step's lookup, and all that may follow from its results. */
    void arrive(Access there, Lookup lookup, Plan.Step step, int level) {
        add(lookup, level);
        addSecondTry(catalog.resource(lookup.resource()), lookup, step, level + 1);
        add(there, step.next(), level + 1);
    }

    /** Adds the {@code get} that asks again for an entity which a batch left out. */
    void addSecondTry(Resource resource, Lookup lookup, Plan.Step step, int level) {
        Lookup get = StepLookups.secondTry(resource, lookup, step);
        if (get != null) {
            add(get, level);
        }
    }
}
