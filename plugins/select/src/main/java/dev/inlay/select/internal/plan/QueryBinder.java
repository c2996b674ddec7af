package dev.inlay.select.internal.plan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Access;
import dev.inlay.model.Limits;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.select.internal.syntax.Clause;
import dev.inlay.select.internal.syntax.Condition;
import dev.inlay.select.internal.syntax.Ordering;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.select.internal.value.FieldPredicate;
import dev.inlay.select.internal.value.FieldReader;
import dev.inlay.spi.Problem;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves the names in a parsed {@code select} query to the configured relationships, and builds the tree of levels
 * to evaluate.
 */
public final class QueryBinder {
    private static final int MAX_PATTERN_SIZE = 32_000;

    /** Each term of an order of groups is looked for among all outputs, on the event loop. */
    private static final int MAX_GROUP_ORDER = 100;

    private final Limits limits;
    private final Set<Integer> counting;
    private final LongConsumer patternSizes;
    private int levels;
    private long patternSize;

    /**
     * Creates a binder for one use.
     *
     * @param counting the numbers of the levels whose rows have shown that a bare {@code count} is no field
     * @param patternSizes receives the size of each pattern that is compiled
     */
    QueryBinder(Limits limits, Set<Integer> counting, LongConsumer patternSizes) {
        this.limits = limits;
        this.counting = counting;
        this.patternSizes = patternSizes;
    }

    /** Builds the top level. It throws a PostgREST error for an unknown or ambiguous name. */
    SelectLevel bind(List<SelectItem> items, List<Clause> clauses, Access access) {
        return level(items, clauses, access, 0, null, false);
    }

    /**
     * Finds the embed that a parameter names. An alias matches first, then an embed without an alias, then any embed's
     * target.
     */
    public static SelectItem.@Nullable Embed named(List<SelectItem> items, String name) {
        List<SelectItem.Embed> embeds = embeds(items);
        return Stream.<Predicate<SelectItem.Embed>>of(
                        embed -> name.equals(embed.alias()),
                        embed -> embed.label().equals(name),
                        embed -> embed.target().equals(name))
                .flatMap(way -> embeds.stream().filter(way))
                .findFirst()
                .orElse(null);
    }

    public static List<SelectItem.Embed> embeds(List<SelectItem> items) {
        return items.stream()
                .filter(SelectItem.Embed.class::isInstance)
                .map(SelectItem.Embed.class::cast)
                .toList();
    }

    private SelectLevel level(
            List<SelectItem> items,
            List<Clause> clauses,
            Access access,
            int depth,
            @Nullable Relation from,
            boolean lifted) {
        if (depth > limits.maxDepth()) {
            throw PostgrestErrors.invalid(Problem.tooDeep(limits).detail(), "each embed inside another is one level");
        }
        Map<SelectItem.Embed, List<Clause>> deeper = new IdentityHashMap<>();
        List<Clause> own = new ArrayList<>();
        for (Clause clause : clauses) {
            (clause.path().size() == depth
                            ? own
                            : deeper.computeIfAbsent(
                                    required(items, clause.path().get(depth)), embed -> new ArrayList<>()))
                    .add(clause);
        }
        int number = levels++;
        Scope scope = new Scope(requireNonNull(access.resource()), items, new IdentityHashMap<>(), this::countPattern);
        List<SelectLevel.Check> filters = new ArrayList<>();
        for (SelectItem.Embed embed : embeds(items)) {
            SelectLevel.Branch branch = branch(embed, deeper.getOrDefault(embed, List.of()), access, depth + 1);
            scope.branches.put(embed, branch);
            if (embed.inner()) {
                filters.add(new SelectLevel.OnEmbed(branch, true));
            }
        }
        boolean undecided = !scope.resource.fields().contains("count")
                && items.stream().anyMatch(SelectItem.BareCount.class::isInstance);
        boolean counts = undecided && (counting.contains(number) || (from != null && Extents.hasCountKey(from)));
        List<SelectLevel.Output> outputs = scope.outputs(counts);
        Grouping grouping = lifted ? null : Grouping.of(outputs);
        List<SelectLevel.Sort> order = new ArrayList<>();
        long offset = 0;
        long limit = SelectLevel.ALL;
        for (Clause clause : own) {
            if (clause instanceof Clause.Filter filter) {
                addConjuncts(scope.check(filter.condition()), filters);
            } else if (clause instanceof Clause.Order terms) {
                if (grouping != null && order.size() + terms.terms().size() > MAX_GROUP_ORDER) {
                    throw PostgrestErrors.invalid(
                            "The order has too many terms", "groups may be ordered by " + MAX_GROUP_ORDER + " at most");
                }
                terms.terms().forEach(term -> order.add(scope.sort(term, grouping == null ? null : outputs)));
            }
            offset = clause instanceof Clause.Offset skipped ? skipped.rows() : offset;
            limit = clause instanceof Clause.Limit most ? most.rows() : limit;
        }
        List<JsonName> fields = scope.resource.fields().stream()
                .filter(field -> !scope.resource.hide().contains(JsonPath.of(field)))
                .map(JsonName::of)
                .toList();
        return new SelectLevel(
                number,
                outputs,
                embeds(items).stream().map(scope::branch).toList(),
                grouping,
                undecided && !counts,
                List.copyOf(filters),
                List.copyOf(order),
                offset,
                limit,
                fields);
    }

    private SelectLevel.Branch branch(SelectItem.Embed embed, List<Clause> clauses, Access access, int depth) {
        Relation relation = EmbedResolver.find(access, embed);
        boolean lifts = embed.spread() && !relation.many();
        SelectLevel level =
                level(embed.items(), clauses, requireNonNull(access.through(relation)), depth, relation, lifts);
        if (embed.spread() && level.grouping() != null) {
            throw PostgrestErrors.of(
                    400,
                    "PGRST127",
                    "Feature not implemented",
                    Json.string("Aggregates are not implemented for one-to-many or many-to-many spreads."),
                    null);
        }
        return new SelectLevel.Branch(relation, level, lifts, QueryStages.toFilter(relation, level));
    }

    private void countPattern(long size) {
        patternSizes.accept(size);
        patternSize += size;
        if (patternSize > MAX_PATTERN_SIZE) {
            throw PostgrestErrors.invalid(
                    "The patterns are too large together",
                    "those of one request may have " + MAX_PATTERN_SIZE + " parts");
        }
    }

    /** Splits an {@code and} into separate filters, so that those which need no lookup can run first. */
    private static void addConjuncts(SelectLevel.Check check, List<SelectLevel.Check> filters) {
        if (check instanceof SelectLevel.Logic logic && logic.all() && !logic.negated()) {
            logic.parts().forEach(part -> addConjuncts(part, filters));
        } else {
            filters.add(check);
        }
    }

    private static SelectItem.Embed required(List<SelectItem> items, String name) {
        SelectItem.Embed embed = named(items, name);
        if (embed == null) {
            throw PostgrestErrors.of(
                    400,
                    "PGRST108",
                    "'" + name + "' is not an embedded resource in this request",
                    null,
                    "Verify that '" + name + "' is included in the 'select' query parameter.");
        }
        return embed;
    }

    /** Resolves the names that are used at one level of the query. */
    private record Scope(
            Resource resource,
            List<SelectItem> items,
            Map<SelectItem.Embed, SelectLevel.Branch> branches,
            LongConsumer compiled) {
        SelectLevel.Branch branch(SelectItem.Embed embed) {
            return requireNonNull(branches.get(embed));
        }

        SelectLevel.Check check(Condition condition) {
            if (condition instanceof Condition.Logic logic) {
                return new SelectLevel.Logic(
                        logic.negated(),
                        logic.all(),
                        logic.parts().stream().map(this::check).toList());
            }
            Condition.Comparison comparison = (Condition.Comparison) condition;
            boolean onNull = comparison.operator() == Condition.Operator.IS
                    && comparison.values().get(0).endsWith("null")
                    && comparison.field().arrows().isEmpty();
            SelectItem.Embed embed = onNull ? named(items, comparison.field().name()) : null;
            return embed == null
                    ? new SelectLevel.OnField(new FieldPredicate(comparison, compiled))
                    : new SelectLevel.OnEmbed(
                            branch(embed),
                            comparison.negated() == comparison.values().get(0).equals("null"));
        }

        /** Binds a term of {@code order}. A level that is grouped gives its outputs. */
        SelectLevel.Sort sort(Ordering term, @Nullable List<SelectLevel.Output> grouped) {
            SelectLevel.Branch branch = term.embed() == null ? null : branch(required(items, term.embed()));
            if (branch != null && branch.relation().many()) {
                throw PostgrestErrors.of(
                        400,
                        "PGRST118",
                        "A related order on '" + term.embed() + "' is not possible",
                        Json.string("'" + resource + "' and '" + term.embed()
                                + "' do not form a many-to-one or one-to-one relationship"),
                        null);
            }
            return grouped != null
                    ? Grouping.sort(grouped, term, branch)
                    : new SelectLevel.Sort(
                            branch == null ? List.of() : List.of(branch),
                            column(new SelectItem.Column(null, term.field(), null)),
                            term.descending(),
                            term.nullsFirst());
        }

        private static SelectLevel.Column column(SelectItem.Column column) {
            JsonName name = JsonName.of(
                    requireNonNullElse(column.alias(), column.field().label()));
            return new SelectLevel.Column(name, new FieldReader(column.field()), column.cast());
        }

        private static SelectLevel.Aggregate aggregate(SelectItem.Aggregate item) {
            JsonName name =
                    JsonName.of(requireNonNullElse(item.alias(), item.function().spelling()));
            return new SelectLevel.Aggregate(
                    name, item.function(), item.input() == null ? null : column(item.input()), item.cast());
        }

        /**
         * Returns the outputs, each name once. An embed wins over a column, and otherwise the later item wins. An
         * empty embed has no output.
         *
         * @param aggregated whether a bare {@code count} is {@code count()}
         */
        List<SelectLevel.Output> outputs(boolean aggregated) {
            Map<Object, SelectLevel.Output> outputs = new LinkedHashMap<>();
            BinaryOperator<SelectLevel.Output> winner =
                    (before, now) -> before instanceof SelectLevel.Nested ? before : now;
            for (SelectItem written : items) {
                SelectItem item = written instanceof SelectItem.BareCount bare
                        ? (aggregated ? bare.asAggregate() : bare.column())
                        : written;
                if (item instanceof SelectItem.Column column) {
                    SelectLevel.Column output = column(column);
                    outputs.merge(output.name(), output, winner);
                } else if (item instanceof SelectItem.Aggregate aggregate) {
                    SelectLevel.Aggregate output = aggregate(aggregate);
                    outputs.merge(output.name(), output, winner);
                } else if (item instanceof SelectItem.Embed embed
                        && !branch(embed).level().outputs().isEmpty()) {
                    JsonName name = JsonName.of(embed.label());
                    outputs.put(
                            embed.spread() ? branch(embed).number() : name,
                            embed.spread()
                                    ? new SelectLevel.Spread(branch(embed))
                                    : new SelectLevel.Nested(name, branch(embed)));
                } else if (item instanceof SelectItem.Star) {
                    outputs.put(item, new SelectLevel.Star(List.of()));
                }
            }
            List<JsonName> named = outputs.keySet().stream()
                    .filter(JsonName.class::isInstance)
                    .map(JsonName.class::cast)
                    .toList();
            outputs.replace(new SelectItem.Star(), new SelectLevel.Star(named));
            return List.copyOf(outputs.values());
        }
    }
}
