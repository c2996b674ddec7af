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

    private final Limits limits;
    private final LongConsumer patternSizes;
    private int branches;
    private long patternSize;

    private QueryBinder(Limits limits, LongConsumer patternSizes) {
        this.limits = limits;
        this.patternSizes = patternSizes;
    }

    /**
     * Builds the top level, and reports the size of each pattern that it compiles. It throws a PostgREST error for an
     * unknown or ambiguous name.
     */
    public static SelectLevel bind(
            List<SelectItem> items, List<Clause> clauses, Access access, Limits limits, LongConsumer patternSizes) {
        return new QueryBinder(limits, patternSizes).level(items, clauses, access, 0);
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

    private SelectLevel level(List<SelectItem> items, List<Clause> clauses, Access access, int depth) {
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
        Scope scope = new Scope(requireNonNull(access.resource()), items, new IdentityHashMap<>(), this::countPattern);
        List<SelectLevel.Check> filters = new ArrayList<>();
        for (SelectItem.Embed embed : embeds(items)) {
            Relation relation = EmbedResolver.find(access, embed);
            SelectLevel inner = level(
                    embed.items(),
                    deeper.getOrDefault(embed, List.of()),
                    requireNonNull(access.through(relation)),
                    depth + 1);
            SelectLevel.Branch branch =
                    new SelectLevel.Branch(branches++, relation, inner, QueryStages.toFilter(relation, inner));
            scope.branches.put(embed, branch);
            if (embed.inner()) {
                filters.add(new SelectLevel.OnEmbed(branch, true));
            }
        }
        List<SelectLevel.Sort> order = new ArrayList<>();
        long offset = 0;
        long limit = SelectLevel.ALL;
        for (Clause clause : own) {
            if (clause instanceof Clause.Filter filter) {
                addConjuncts(scope.check(filter.condition()), filters);
            } else if (clause instanceof Clause.Order terms) {
                terms.terms().forEach(term -> order.add(scope.sort(term)));
            }
            offset = clause instanceof Clause.Offset skipped ? skipped.rows() : offset;
            limit = clause instanceof Clause.Limit most ? most.rows() : limit;
        }
        List<JsonName> fields = scope.resource.fields().stream()
                .filter(field -> !scope.resource.hide().contains(JsonPath.of(field)))
                .map(JsonName::of)
                .toList();
        return new SelectLevel(scope.outputs(), List.copyOf(filters), List.copyOf(order), offset, limit, fields);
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

        SelectLevel.Sort sort(Ordering term) {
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
            return new SelectLevel.Sort(branch, new FieldReader(term.field()), term.descending(), term.nullsFirst());
        }

        /**
         * Returns the outputs, each name once. An embed wins over a column, and otherwise the later item wins. An
         * empty embed has no output.
         */
        List<SelectLevel.Output> outputs() {
            Map<Object, SelectLevel.Output> outputs = new LinkedHashMap<>();
            for (SelectItem item : items) {
                if (item instanceof SelectItem.Column column) {
                    JsonName name = JsonName.of(
                            requireNonNullElse(column.alias(), column.field().label()));
                    outputs.merge(
                            name,
                            new SelectLevel.Column(name, new FieldReader(column.field()), column.cast()),
                            (before, now) -> before instanceof SelectLevel.Nested ? before : now);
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
