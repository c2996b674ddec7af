package dev.inlay.internal.resolve;

import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Relation;
import dev.inlay.spi.FieldProblem;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import org.jspecify.annotations.Nullable;

/** Checks a plan against {@code max-depth} and {@code allow}, as far as that is possible before any call. */
public final class PlanValidator {
    private PlanValidator() {}

    /** Throws the {@link Problem} with a plan, if it has one. */
    public static void check(Catalog catalog, Access access, Plan plan) {
        if (plan.depth() > catalog.limits().maxDepth()) {
            throw Problem.tooDeep(catalog.limits());
        }
        Plan.Field refused = firstRefused(catalog, access, plan, "");
        if (refused != null) {
            throw FieldProblem.notEmbeddable(refused);
        }
    }

    /**
     * The access rules at the far end of a relationship. A dialect normally refuses in its own words first, and this
     * check holds if it does not.
     */
    static Access through(Access access, Relation relation) {
        Access there = access.through(relation);
        if (there == null) {
            throw new Problem(400, "'" + relation.name() + "' cannot be embedded");
        }
        return there;
    }

    private static Plan.@Nullable Field firstRefused(Catalog catalog, Access access, Plan plan, String prefix) {
        for (Plan.Step step : plan.steps()) {
            Plan.Field refused = step instanceof Plan.Follow follow
                    ? firstRefused(catalog, through(access, follow.relation()), step.next(), "")
                    : refused(catalog, access, (Plan.Field) step, prefix);
            if (refused != null) {
                return refused;
            }
        }
        return null;
    }

    private static Plan.@Nullable Field refused(Catalog catalog, Access access, Plan.Field step, String prefix) {
        FieldBinding binding = FieldBinding.of(catalog, access, step, prefix);
        if (binding.named() != null) {
            return firstRefused(catalog, through(access, binding.named()), step.next(), "");
        }
        if (binding.forbidden()) {
            return step;
        }
        if (!binding.declared().isEmpty()) {
            // Which of several references applies shows only in the rows, so one that would do is enough.
            Plan.Field refused = step;
            for (Relation.Forward declared : binding.declared()) {
                Access there = access.through(declared);
                refused = there == null || refused == null ? refused : firstRefused(catalog, there, step.next(), "");
            }
            return refused;
        }
        // It holds a nested object, or IDs of resources that only the rows will tell.
        boolean further = !step.next().steps().isEmpty();
        if (further) {
            Plan.Field nested = firstRefused(catalog, access, step.next(), binding.field() + ".");
            return nested == null || access.mayEmbed(binding.field(), true)
                    ? null
                    : access.mayEmbed(binding.field(), false) ? nested : step;
        }
        return access.mayEmbed(binding.field(), false) ? null : step;
    }
}
