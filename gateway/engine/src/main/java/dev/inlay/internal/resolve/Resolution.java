package dev.inlay.internal.resolve;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.limits.WorkMeter;
import dev.inlay.internal.load.Caller;
import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Resolves one plan level by level: it gathers the keys of all rows, fetches them together, and goes on with the rows
 * that came. A long level is taken in slices, between which the event loop serves others. While a level waits, a
 * {@link LookAhead} sends the later lookups that do not depend on what is missing.
 */
final class Resolution {
    /** What a row takes in memory beside its JSON, with its keys and its places in maps. */
    private static final int ROW_BYTES = 192;

    private static final int BYTES_A_CHARGE = 256 * ROW_BYTES;

    /** A request may wait for lookups with this much not yet charged, which {@code max-requests} alone then bounds. */
    private static final int UNCHARGED_WHILE_WAITING = 8 * 1024;
    /** Another caller's request needs several turns of the event loop, and waits for a slice in each. */
    private static final long SLICE_NANOS = 1_000_000;

    /** The clock is read whenever this many bytes of rows have been through a step, so a small level never pauses. */
    private static final long BYTES_A_CLOCK_READING = 64 * 1024;

    /** Identifies a step that leads to entities. Rows of several resources share it, so each entity is walked once. */
    private record StepKey(FieldStats step, String resource, boolean byPattern, Access there) {}

    private record SharedStep(Lookup lookup, RelationStep step) {}

    private final Resolver resolver;
    private final List<Json> jsons;
    private final Access access;
    private final Plan plan;
    private final boolean strict;

    /** Set if this is a throwaway resolution, which waits for no lookup. */
    private final @Nullable Preview preview;

    private final Map<Plan.Step, FieldStats> statsByStep = new IdentityHashMap<>(4);
    private List<RelationStep.Target> awaited = new ArrayList<>();
    private final Map<StepKey, List<SharedStep>> sharedSteps = new HashMap<>(4);
    private final List<ResolvedRow> unwalked;
    private List<RelationStep.Target> fetched = List.of();
    private @Nullable LookAhead lookAhead;
    private int filled;
    private int walked;
    private int round;
    private long uncharged;
    private long sliceBytes;
    private long sliceBegan;
    private boolean sliceTimed;
    private float currentPaths;

    Resolution(
            Resolver resolver, List<Json> jsons, Access access, Plan plan, boolean strict, @Nullable Preview preview) {
        this.resolver = resolver;
        this.jsons = jsons;
        this.access = access;
        this.plan = plan;
        this.strict = strict;
        this.preview = preview;
        this.unwalked = new ArrayList<>(jsons.size());
    }

    Future<List<Row>> run() {
        List<Row> resolved = new ArrayList<>(jsons.size());
        PlanNode top = new PlanNode(this, access, plan);
        try {
            for (Json json : jsons) {
                ResolvedRow row = row(json, top);
                row.paths = 1;
                resolved.add(row);
            }
        } catch (LimitExceeded refused) {
            return Future.failedFuture(refused);
        }
        Promise<List<Row>> done = Promise.promise();
        proceed(done, resolved);
        return done.future();
    }

    /** Works on the current level, and comes back here after a pause or when the next level has been fetched. */
    private void proceed(Promise<List<Row>> done, List<Row> resolved) {
        Future<Void> next;
        try {
            if (!slice()) {
                if (preview != null) {
                    preview.endSlice();
                }
                next = meter().pause();
            } else if (awaited.isEmpty()) {
                next = null;
            } else {
                next = fetchLevel();
            }
        } catch (RuntimeException failure) {
            done.fail(failure);
            return;
        }
        if (next == null) {
            done.complete(resolved);
            return;
        }
        next.onComplete((ready, failure) -> {
            if (failure == null) {
                proceed(done, resolved);
            } else {
                done.fail(failure);
            }
        });
    }

    /**
     * Turns what was fetched into rows and then walks them, and says whether the level is done. All rows are made first,
     * so that each knows every path that leads to it.
     */
    private boolean slice() {
        meter().charge(0);
        sliceBytes = 0;
        sliceTimed = false;
        while (filled < fetched.size() && hasTime()) {
            fetched.get(filled++).fill();
        }
        while (filled == fetched.size() && walked < unwalked.size() && hasTime()) {
            ResolvedRow row = unwalked.get(walked++);
            currentPaths = row.paths;
            row.walk();
        }
        currentPaths = 0;
        if (filled < fetched.size() || walked < unwalked.size()) {
            return false;
        }
        unwalked.clear();
        walked = 0;
        check(plan);
        return true;
    }

    /** Whether the slice may go on. This is about the processor, so it reads the real clock. */
    private boolean hasTime() {
        if (sliceBytes < BYTES_A_CLOCK_READING) {
            return true;
        }
        long now = System.nanoTime();
        if (!sliceTimed) {
            sliceTimed = true;
            sliceBegan = now;
        }
        sliceBytes = 0;
        return now - sliceBegan < SLICE_NANOS;
    }

    private Future<Void> fetchLevel() {
        fetched = awaited;
        filled = 0;
        awaited = new ArrayList<>();
        round++;
        if (preview != null) {
            fetched = preview.fetch(round, fetched);
            return Future.succeededFuture();
        }
        if (uncharged > UNCHARGED_WHILE_WAITING) {
            meter().charge(uncharged);
            uncharged = 0;
        }
        Future<Void> level = resolver.pendingKeys.fetch(strict);
        if (!level.isComplete() && LookAhead.mayHelp(fetched)) {
            if (lookAhead == null) {
                lookAhead = new LookAhead(
                        resolver, next -> new Resolution(next.scratch, jsons, access, plan, strict, next).run());
            }
            lookAhead.during(round, fetched, level);
        }
        return level;
    }

    /**
     * Checks each name that has been read in all its rows. The names below a step that still waits for a lookup have
     * not been.
     */
    private void check(Plan at) {
        for (Plan.Step step : at.steps()) {
            FieldStats stats = statsByStep.get(step);
            if (stats != null && step instanceof Plan.Field field) {
                stats.check(field);
            }
            if (stats != null && stats.waitingIn != round && !stats.unfinished) {
                check(step.next());
            }
        }
    }

    void await(RelationStep.Target target, FieldStats stats) {
        awaited.add(target);
        stats.waitingIn = round;
        charge(ROW_BYTES);
    }

    FieldStats stats(Plan.Step step) {
        return statsByStep.computeIfAbsent(step, first -> new FieldStats());
    }

    /** The step that follows keys to entities of a resource. It is made at its first use. */
    RelationStep stepToEntity(Plan.Step step, Resource resource, Lookup lookup, boolean byPattern, Access there) {
        List<SharedStep> known = sharedSteps.computeIfAbsent(
                new StepKey(stats(step), resource.name(), byPattern, there), first -> new ArrayList<>(1));
        for (SharedStep shared : known) {
            if (shared.lookup == lookup) {
                return shared.step;
            }
        }
        RelationStep made = RelationStep.toEntity(this, step, resource, lookup, there);
        known.add(new SharedStep(lookup, made));
        return made;
    }

    /** Makes the row of an entity that a lookup returned, without its hidden paths and with its URLs rewritten. */
    ResolvedRow embedded(Resource resource, Json entity, Consumer<ResolvedRow> steps) {
        // A preview needs only keys, which are read from the URLs as they were.
        Json visible =
                preview != null ? resource.visible(entity) : resolver.urls.shown(resource, resource.visible(entity));
        if (visible != entity) {
            charge(visible.weight());
            spend(entity, 1);
        }
        resolver.metadata.addEntity(visible);
        return row(visible, steps);
    }

    private ResolvedRow row(Json json, Consumer<ResolvedRow> steps) {
        charge(ROW_BYTES);
        sliceBytes += ROW_BYTES;
        ResolvedRow row = new ResolvedRow(this, json, resolver.nextRowNumber(), steps);
        if (!(steps instanceof PlanNode node && node.isLeaf())) {
            unwalked.add(row);
        }
        return row;
    }

    /** Charges for a row, a key or a reference that is about to be kept. Small charges are made together. */
    void charge(int bytes) {
        meter().prepay(1);
        uncharged += bytes;
        if (uncharged >= BYTES_A_CHARGE) {
            if (preview == null) {
                meter().charge(uncharged);
            } else {
                preview.charge(uncharged);
            }
            uncharged = 0;
        }
    }

    /** Counts some passes over a row toward the end of the slice. */
    void spend(Json row, int passes) {
        sliceBytes += (long) passes * (row.length() + ROW_BYTES);
    }

    /** Notes that a plugin is being handed these rows. */
    List<Row> visit(List<Row> rows) {
        meter().visit(rows.size());
        return rows;
    }

    /** How many paths lead to the row that is being walked. */
    float currentPaths() {
        return currentPaths;
    }

    /** Whether a row is being walked for the first time, and not again for a plugin that asks for its mentions. */
    boolean isWalking() {
        return currentPaths > 0;
    }

    WorkMeter meter() {
        return resolver.meter;
    }

    void failed(Resource resource, Problem failure, boolean exhausted) {
        if (strict || exhausted) {
            throw failure;
        }
        resolver.metadata.omit(resource, failure.status());
    }

    void absent(Resource resource, Problem absence) {
        if (strict) {
            throw absence;
        }
        resolver.metadata.omit(resource, 404);
    }

    Catalog catalog() {
        return resolver.catalog;
    }

    IdPatterns patterns() {
        return resolver.patterns;
    }

    RowUrls urls() {
        return resolver.urls;
    }

    /** Whether a step starts at the rows of the forwarded response. */
    boolean isTop(Plan.Step step) {
        return plan.steps().stream().anyMatch(each -> each == step);
    }

    Caller caller() {
        return resolver.lookups.caller();
    }

    ResponseMetadata metadata() {
        return resolver.metadata;
    }

    PendingKeys pendingKeys() {
        return resolver.pendingKeys;
    }
}
