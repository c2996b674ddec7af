package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.load.TotalOnly;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Access;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows one step of a plan through one lookup: it collects keys, and passes the rows that they load on to the rest of
 * the plan.
 */
final class RelationStep {
    /** What one key leads to. Its rows are there once its level is fetched. */
    final class Target implements RelatedRows {
        private final Key key;
        private PendingKeys.Entry entry;
        private boolean askedGet;
        private boolean mentioned;
        private float paths;
        private List<Row> rows = List.of();

        private Target(Key key) {
            this.key = key;
            this.entry = group().entry(lookup.keyAsWritten(key));
        }

        @Override
        public List<Row> get() {
            return rows;
        }

        @Override
        public boolean isPartial() {
            return entry.found != null && entry.found.failure() != null;
        }

        RelationStep step() {
            return RelationStep.this;
        }

        PendingKeys.Entry entry() {
            return entry;
        }

        /** The number that a count's lookup gave. */
        long count() {
            return TotalOnly.count(requireNonNull(entry.found).rows());
        }

        /** Notes a mention of the key, and says whether there was an earlier one. */
        boolean mention() {
            boolean before = mentioned;
            mentioned = true;
            return before;
        }

        /** Adds the paths that lead to the row which holds the key. */
        private Target reached() {
            paths += resolution.currentPaths();
            return this;
        }

        /** Turns what was fetched into rows, and plans their level. */
        void fill() {
            LookupResult found = requireNonNull(entry.found);
            resolution.metadata().add(resource, found);
            if (found.failure() != null) {
                resolution.failed(resource, found.failure(), found.exhausted());
                return;
            }
            if (lookup.extensions().get(TotalOnly.class) != null) {
                return;
            }
            if (resource.cache() != null && !entry.charged) {
                // A cached row came in no body of this request, and the request keeps it even if the cache does not.
                entry.charged = true;
                for (int i = 0; i < found.rows().size(); i++) {
                    resolution.charge(found.rows().get(i).length());
                }
            }
            rows = many ? all(found.rows()) : first(found.rows());
            for (int i = 0; i < rows.size(); i++) {
                ResolvedRow row = (ResolvedRow) rows.get(i);
                row.paths += paths;
                resolution.meter().addInput(paths, (double) paths * row.json().length());
            }
            if (rows.isEmpty() && step instanceof Plan.Field field && field.naming() == Plan.Naming.REFERENCES) {
                absent(found);
            }
        }

        private void absent(LookupResult found) {
            Lookup get = StepLookups.secondTry(resource, lookup, step);
            if (get != null && !askedGet) {
                // A batch leaves out the forbidden and the missing alike; get tells which.
                askedGet = true;
                entry = resolution.pendingKeys().of(resource, get).entry(entry.key);
                resolution.await(this, stats());
            } else if ((askedGet || resource.get() == lookup)
                    && found.absence() != null
                    && found.absence().isShaped()) {
                resolution.absent(resource, found.absence());
            } else {
                resolution.absent(
                        resource,
                        new Problem(404, "Entity '" + key + "' not found")
                                .withMember("title", Json.string("Resource not found")));
            }
        }
    }

    private final Resolution resolution;
    private final Plan.Step step;
    private final Resource resource;
    private final Lookup lookup;
    private final boolean many;
    private final int rowsNeeded;
    private final @Nullable Reference when;
    private final Consumer<ResolvedRow> onward;
    private final Map<Key, Target> targets = new HashMap<>(PendingKeys.USUAL_KEYS);

    /** The rows of a to-many step with further steps, by their JSON. Several keys may lead to the same entity. */
    private final @Nullable Map<Json, ResolvedRow> distinctRows;

    private PendingKeys.@Nullable Group group;
    private @Nullable FieldStats stats;

    RelationStep(
            Resolution resolution,
            Plan.Step step,
            Resource resource,
            Lookup lookup,
            boolean many,
            @Nullable Reference when,
            Consumer<ResolvedRow> onward) {
        this.resolution = resolution;
        this.step = step;
        this.resource = resource;
        this.lookup = lookup;
        this.many = many;
        // A junction's rows may lead nowhere, so its first ones need not be enough.
        this.rowsNeeded =
                many && step instanceof Plan.Follow follow && !(follow.relation() instanceof Relation.Junction)
                        ? follow.extent().rows()
                        : Integer.MAX_VALUE;
        this.when = when;
        this.onward = onward;
        this.distinctRows = many && onward instanceof PlanNode node && !node.isLeaf() ? new HashMap<>() : null;
    }

    /** From a key to the one entity that it names. */
    static RelationStep toEntity(
            Resolution resolution, Plan.Step step, Resource resource, Lookup lookup, Access there) {
        return new RelationStep(
                resolution, step, resource, lookup, false, null, new PlanNode(resolution, there, step.next()));
    }

    private List<Row> all(List<Json> found) {
        List<Row> kept = new ArrayList<>(found.size());
        for (Json row : found) {
            if (kept.size() < rowsNeeded && fits(row)) {
                kept.add(take(row));
            }
        }
        return kept;
    }

    private List<Row> first(List<Json> found) {
        for (int i = 0; i < found.size(); i++) {
            if (fits(found.get(i))) {
                return Collections.singletonList(take(found.get(i)));
            }
        }
        return List.of();
    }

    private boolean fits(Json row) {
        return when == null || when.appliesTo(row);
    }

    private ResolvedRow take(Json row) {
        if (distinctRows == null) {
            return resolution.embedded(resource, row, onward);
        }
        resolution.spend(row, 1);
        resolution.charge(Long.BYTES);
        return distinctRows.computeIfAbsent(row, first -> resolution.embedded(resource, row, onward));
    }

    Resource resource() {
        return resource;
    }

    /** Whether its rows go through further steps. */
    boolean goesOn() {
        return !(onward instanceof PlanNode node && node.isLeaf());
    }

    /** Whether its results could add keys to a lookup. */
    boolean mayLeadOn() {
        return goesOn() || StepLookups.secondTry(resource, lookup, step) != null;
    }

    /** Notes that a preview lacks some results, and adds the lookups that they could lead to from this level on. */
    void leaveUnfinished(ReachableLookups lookups, int level) {
        stats().unfinished = true;
        lookups.addSecondTry(resource, lookup, step, level);
        if (onward instanceof JunctionExit exit) {
            lookups.arrive(exit.there(), exit.relation().lookup(), step, level);
        } else {
            ((PlanNode) onward).addLookups(lookups, level);
        }
    }

    /** The target of a key that this step has met before. */
    @Nullable
    Target known(Key key) {
        Target target = targets.get(key);
        return target == null ? null : target.reached();
    }

    Target target(Key key) {
        Target target = targets.get(key);
        if (target == null) {
            target = new Target(key);
            targets.put(key, target);
            resolution.await(target, stats());
        }
        return target.reached();
    }

    private FieldStats stats() {
        if (stats == null) {
            stats = resolution.stats(step);
        }
        return stats;
    }

    private PendingKeys.Group group() {
        if (group == null) {
            boolean cut = rowsNeeded < Integer.MAX_VALUE
                    && (when == null || when.when().isEmpty());
            group = cut
                    ? resolution.pendingKeys().firstRowsOf(resource, lookup, rowsNeeded)
                    : resolution.pendingKeys().of(resource, lookup);
        }
        return group;
    }
}
