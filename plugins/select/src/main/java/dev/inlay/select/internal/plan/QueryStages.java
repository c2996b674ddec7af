package dev.inlay.select.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.inlay.model.Relation;
import dev.inlay.spi.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Splits the top level's work into stages that minimize lookups. Filters that need no lookup run first, then the other
 * filters, then the sort. Embeds for the output are fetched only for the rows that remain.
 *
 * @param whole the lookups of all stages together
 * @param hasBareCount whether any level has a bare {@code count} that its rows must decide
 */
public record QueryStages(
        SelectLevel level,
        List<SelectLevel.Check> onFields,
        List<SelectLevel.Check> onEmbeds,
        Plan toFilter,
        Plan toOrder,
        Plan toOutput,
        Plan whole,
        boolean hasBareCount) {
    public static QueryStages of(SelectLevel level) {
        Map<Boolean, List<SelectLevel.Check>> filters = level.filters().stream()
                .collect(Collectors.partitioningBy(
                        check -> toFilter(check).findAny().isEmpty()));
        Plan whole = merge(all(level));
        Extents extents = new Extents(whole);
        return new QueryStages(
                level,
                requireNonNull(filters.get(true)),
                requireNonNull(filters.get(false)),
                extents.unify(merge(toFilter(level))),
                extents.unify(merge(toOrder(level))),
                extents.unify(merge(toOutput(level))),
                extents.unify(whole),
                hasBareCount(level));
    }

    private static boolean hasBareCount(SelectLevel level) {
        return level.hasBareCount() || level.branches().stream().anyMatch(branch -> hasBareCount(branch.level()));
    }

    /** Returns the lookups of the to-one spreads whose bare {@code count} might group this level. */
    public static Plan toLiftedCounts(SelectLevel level) {
        return merge(level.branches().stream()
                .filter(branch -> branch.lifts() && branch.level().mayGroup())
                .map(branch -> new Plan.Follow(branch.relation(), toLiftedCounts(branch.level()))));
    }

    private static Stream<Plan.Step> all(SelectLevel level) {
        return Stream.of(toFilter(level), toOrder(level), toOutput(level)).flatMap(steps -> steps);
    }

    private static Stream<Plan.Step> toFilter(SelectLevel level) {
        return level.filters().stream().flatMap(QueryStages::toFilter);
    }

    private static Stream<Plan.Step> toFilter(SelectLevel.Check check) {
        if (check instanceof SelectLevel.Logic logic) {
            return logic.parts().stream().flatMap(QueryStages::toFilter).toList().stream();
        }
        return check instanceof SelectLevel.OnEmbed onEmbed
                ? Stream.of(onEmbed.branch().toFilter())
                : Stream.of();
    }

    private static Stream<Plan.Step> toOrder(SelectLevel level) {
        return level.order().stream()
                .flatMap(sort -> sort.via().stream().limit(1))
                .map(SelectLevel.Branch::toFilter);
    }

    private static Stream<Plan.Step> toOutput(SelectLevel level) {
        return level.outputs().stream()
                .flatMap(output ->
                        output instanceof SelectLevel.Embedding embed ? Stream.of(embed.branch()) : Stream.of())
                .map(branch -> new Plan.Follow(
                        branch.relation(),
                        merge(all(branch.level())),
                        branch.toFilter().extent()));
    }

    /** Returns the lookups that are needed to tell whether an embed has rows. To skip groups, they must be formed. */
    static Plan.Follow toFilter(Relation relation, SelectLevel level) {
        return new Plan.Follow(
                relation,
                merge(level.grouping() != null && level.offset() > 0 ? all(level) : toFilter(level)),
                Extents.of(relation, level));
    }

    /** Merges steps so that each relationship has one for its rows and one for its count, however many embeds use it. */
    private static Plan merge(Stream<Plan.Step> steps) {
        List<List<Plan.Follow>> merged = new ArrayList<>();
        steps.map(Plan.Follow.class::cast).forEach(step -> {
            List<Plan.Follow> same = merged.stream()
                    .filter(each -> each.get(0).relation() == step.relation()
                            && each.get(0).extent().countOnly() == step.extent().countOnly())
                    .findFirst()
                    .orElse(null);
            if (same == null) {
                merged.add(new ArrayList<>(List.of(step)));
            } else {
                same.add(step);
            }
        });
        return new Plan(merged.stream()
                .<Plan.Step>map(same -> new Plan.Follow(
                        same.get(0).relation(),
                        merge(same.stream().flatMap(step -> step.next().steps().stream())),
                        Collections.max(
                                        same,
                                        Comparator.comparingInt(
                                                step -> step.extent().rows()))
                                .extent()))
                .toList());
    }
}
