package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.KeyField;
import dev.inlay.internal.load.TotalOnly;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Access;
import dev.inlay.model.CountLookup;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Follows one step of a plan through one lookup: it collects keys, and passes the rows that they load on to the rest of
 * the plan.
 */
final class RelationStep {
    private static final RelatedRows NO_ROWS = List::of;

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
            Lookup get = secondTry(resource, lookup, step);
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

    /** Takes the rows of a junction on to the rows that they refer to. */
    private record JunctionExit(Relation.Forward relation, Function<Json, RelatedRows> follow, Access there)
            implements Consumer<ResolvedRow> {
        @Override
        public void accept(ResolvedRow row) {
            row.relate(relation, follow.apply(row.json()));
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

    private RelationStep(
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

    /** From a row to its rows along a relationship, which are there once their level is fetched. */
    static Function<Json, RelatedRows> along(Resolution resolution, Plan.Step step, Relation relation, Access there) {
        Function<Json, RelatedRows> follow = alongOriginal(resolution, step, relation, there);
        return row -> follow.apply(resolution.urls().original(row));
    }

    /** The same, from a row as its service wrote it. */
    private static Function<Json, RelatedRows> alongOriginal(
            Resolution resolution, Plan.Step step, Relation relation, Access there) {
        if (relation instanceof Relation.Forward forward) {
            RelationStep relationStep = toEntity(resolution, step, forward.target(), forward.lookup(), there);
            KeyField field = KeyField.of(forward.reference().extensions());
            return row -> relationStep.forward(row, forward.reference(), field);
        }
        if (relation instanceof Relation.Junction junction) {
            Function<Json, RelatedRows> out = along(resolution, step, junction.out(), there);
            Function<Json, RelatedRows> in =
                    backward(resolution, step, junction.in(), new JunctionExit(junction.out(), out, there));
            return row -> {
                RelatedRows between = in.apply(row);
                return new RelatedRows.Joined(
                        () -> flatten(between.get(), each -> each.related(junction.out())),
                        () -> between.isPartial()
                                || between.get().stream().anyMatch(each -> each.isPartial(junction.out())));
            };
        }
        PlanNode onward = new PlanNode(resolution, there, step.next());
        if (relation instanceof Relation.Link link) {
            RelationStep relationStep =
                    new RelationStep(resolution, step, link.target(), link.lookup(), link.many(), null, onward);
            UnaryOperator<String> own = resolution.isTop(step)
                    ? url -> resolution.urls().ownUrl(link.target().service(), url)
                    : UnaryOperator.identity();
            return row -> relationStep.follow(url(link, row, resolution.caller(), own));
        }
        return backward(resolution, step, (Relation.Backward) relation, onward);
    }

    private static Function<Json, RelatedRows> backward(
            Resolution resolution, Plan.Step step, Relation.Backward relation, Consumer<ResolvedRow> onward) {
        Lookup count = countLookup(step);
        RelationStep relationStep = new RelationStep(
                resolution,
                step,
                relation.target(),
                count == null ? relation.lookup() : count,
                relation.many(),
                relation.reference(),
                onward);
        KeyField field = KeyField.of(relation.reference().extensions());
        return row -> {
            Key key = Key.of(row, relation.reference().key());
            RelatedRows rows = relationStep.follow(key == null || field.isNone(key) ? null : key);
            return count != null && rows instanceof Target target ? new RelatedRows.Counted(target) : rows;
        };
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
        return goesOn() || secondTry(resource, lookup, step) != null;
    }

    /** The lookup that counts a step's rows, if there is one and the step needs only their number. */
    static @Nullable Lookup countLookup(Plan.Step step) {
        return step instanceof Plan.Follow follow && follow.extent().countOnly()
                ? CountLookup.of(follow.relation())
                : null;
    }

    /** The {@code get} that asks again for an entity which a step's batch left out, if there is one. */
    static @Nullable Lookup secondTry(Resource resource, Lookup lookup, Plan.Step step) {
        Lookup get = resource.get();
        return step instanceof Plan.Field field
                        && field.naming() == Plan.Naming.REFERENCES
                        && get != null
                        && get != lookup
                        && get.fields().equals(lookup.fields())
                ? get
                : null;
    }

    /** Notes that a preview lacks some results, and adds the lookups that they could lead to from this level on. */
    void leaveUnfinished(ReachableLookups lookups, int level) {
        stats().unfinished = true;
        lookups.addSecondTry(resource, lookup, step, level);
        if (onward instanceof JunctionExit exit) {
            lookups.arrive(exit.there, exit.relation.lookup(), step, level);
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

    private RelatedRows follow(@Nullable Key key) {
        return key == null ? NO_ROWS : target(key);
    }

    private RelatedRows forward(Json row, Reference reference, KeyField field) {
        if (!reference.appliesTo(row)) {
            return NO_ROWS;
        }
        List<Key> keys = field.keysIn(row, reference.from());
        if (keys.size() <= 1 || !reference.many()) {
            return keys.isEmpty() ? NO_ROWS : target(keys.get(0));
        }
        List<Target> each = keys.stream().map(this::target).toList();
        if (resolution.isWalking()) {
            resolution.charge(Integer.BYTES * each.size());
        }
        return new RelatedRows.Joined(
                () -> flatten(each, Target::get), () -> each.stream().anyMatch(Target::isPartial));
    }

    private static <T> List<Row> flatten(List<T> items, Function<T, List<Row>> rows) {
        List<Row> all = new ArrayList<>(items.size());
        items.forEach(item -> all.addAll(rows.apply(item)));
        return all;
    }

    /** A link's key is its URL, so parents with the same URL share a call. */
    private static @Nullable Key url(Relation.Link link, Json row, Caller caller, UnaryOperator<String> own) {
        Template.Values values = variable -> {
            JsonPath path = link.variables().get(variable.name());
            if (path == null) {
                // The loader refuses the call if the route lacks the variable.
                return List.of(requireNonNullElse(caller.variable(variable), "-"));
            }
            return KeyField.PLAIN.keysIn(row, List.of(path)).stream()
                    .map(Key::text)
                    .toList();
        };
        Template template = link.lookup().url();
        String url = template.isWholeUrl()
                ? requireNonNull(values.of(template.variables().get(0))).stream()
                        .filter(text -> !text.isBlank())
                        .findFirst()
                        .map(ServiceUrls::withoutQueryTemplate)
                        .map(own)
                        .orElse(null)
                : template.expand(values);
        return url == null ? null : Key.of(url);
    }
}
