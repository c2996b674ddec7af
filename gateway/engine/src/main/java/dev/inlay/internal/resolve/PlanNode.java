package dev.inlay.internal.resolve;

import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Relation;
import dev.inlay.spi.Plan;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One node of a plan's tree. It takes each row that arrives there through the node's steps. */
final class PlanNode implements Consumer<ResolvedRow> {
    private final Resolution resolution;
    private final Access access;
    private final Plan plan;
    private @Nullable List<Consumer<ResolvedRow>> steps;

    PlanNode(Resolution resolution, Access access, Plan plan) {
        this.resolution = resolution;
        this.access = access;
        this.plan = plan;
    }

    boolean isLeaf() {
        return plan.steps().isEmpty();
    }

    void addLookups(ReachableLookups lookups, int level) {
        lookups.add(access, plan, level);
    }

    @Override
    public void accept(ResolvedRow row) {
        if (isLeaf() || !row.json().isObject()) {
            return;
        }
        if (steps == null) {
            steps = plan.steps().stream().map(this::prepare).toList();
        }
        resolution.spend(row.json(), steps.size());
        for (int i = 0; i < steps.size(); i++) {
            steps.get(i).accept(row);
        }
    }

    private Consumer<ResolvedRow> prepare(Plan.Step step) {
        if (step instanceof Plan.Field field) {
            FieldWalker walk = new FieldWalker(resolution, access, field, "");
            return row -> walk.walk(row, row.json());
        }
        Relation relation = ((Plan.Follow) step).relation();
        Function<Json, RelatedRows> follow =
                RelationFollowers.along(resolution, step, relation, PlanValidator.through(access, relation));
        return row -> row.relate(relation, follow.apply(row.json()));
    }
}
