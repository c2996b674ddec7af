package dev.inlay.internal.resolve;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.load.Caller;
import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Resolves one plan level by level: it gathers the keys of all rows, fetches them together, and goes on with the rows
 * that came.
 */
final class Resolution {
    /** What a row takes in memory beside its JSON, with its keys and its places in maps. */
    private static final int ROW_BYTES = 192;

    private static final int ROWS_A_CHARGE = 256;

    private final Resolver resolver;
    private final Plan plan;
    private final boolean strict;
    private final Map<Plan.Step, FieldStats> statsByStep = new IdentityHashMap<>(4);
    private List<RelationStep.Target> awaited = new ArrayList<>();
    private int round;
    private int rows;

    Resolution(Resolver resolver, Plan plan, boolean strict) {
        this.resolver = resolver;
        this.plan = plan;
        this.strict = strict;
    }

    Future<List<Row>> run(List<Json> jsons, Access access) {
        List<Row> resolved = new ArrayList<>(jsons.size());
        return level(() -> {
                    PlanNode top = new PlanNode(this, access, plan);
                    for (Json json : jsons) {
                        ResolvedRow row = entity(json);
                        resolved.add(row);
                        top.accept(row);
                    }
                })
                .map(resolved);
    }

    private Future<Void> level(Runnable gather) {
        try {
            gather.run();
            check(plan);
        } catch (Problem | LimitExceeded refused) {
            return Future.failedFuture(refused);
        }
        List<RelationStep.Target> targets = awaited;
        if (targets.isEmpty()) {
            return Future.succeededFuture();
        }
        awaited = new ArrayList<>();
        round++;
        return resolver.pendingKeys
                .fetch(strict)
                .compose(fetched -> level(() -> targets.forEach(RelationStep.Target::fill)));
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
            if (stats != null && stats.waitingIn != round) {
                check(step.next());
            }
        }
    }

    void await(RelationStep.Target target, FieldStats stats) {
        awaited.add(target);
        stats.waitingIn = round;
        charge();
    }

    FieldStats stats(Plan.Step step) {
        return statsByStep.computeIfAbsent(step, first -> new FieldStats());
    }

    ResolvedRow embedded(Json json) {
        resolver.metadata.addEntity(json);
        return entity(json);
    }

    private ResolvedRow entity(Json json) {
        charge();
        return resolver.entity(json);
    }

    private void charge() {
        if (++rows % ROWS_A_CHARGE == 0) {
            resolver.memory.charge(ROWS_A_CHARGE * ROW_BYTES);
        }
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
