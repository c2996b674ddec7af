package dev.inlay.select.internal.run;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.select.internal.plan.Grouping;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.value.Accumulator;
import dev.inlay.select.internal.value.Casts;
import dev.inlay.select.internal.value.GroupKey;
import dev.inlay.select.internal.value.WorkBudget;
import dev.inlay.spi.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Groups a level's rows by their plain outputs, and computes each group's aggregates, as SQL's GROUP BY does. */
final class Grouper {
    private static final Row NO_ROW = new RowEvaluator.UnresolvedRow(Json.parse("{}"));
    private static final int STEPS = 4;

    /** About what one entry of a table takes in memory, and what one aggregate of a group does with its result. */
    private static final int ENTRY_BYTES = 128;

    private static final int AGGREGATE_BYTES = 256;

    private record Open(Row first, List<Accumulator> accumulators) {}

    private record EmbeddedRow(int branch, Row row) {}

    private final BiFunction<SelectLevel.Branch, Row, List<Row>> embedded;
    private final WorkBudget budget;

    /**
     * An embedded row appears in a key as a number, which is the same for rows that would be written alike. Keys then
     * stay short, however deep the embeds go.
     */
    private final Map<EmbeddedRow, Integer> numbers = new HashMap<>();

    private final Map<String, Integer> numbersByKey = new HashMap<>();

    /** {@code embedded} gives the rows that an embed shows for a parent. */
    Grouper(BiFunction<SelectLevel.Branch, Row, List<Row>> embedded, WorkBudget budget) {
        this.embedded = embedded;
        this.budget = budget;
    }

    /** Returns the groups in the order of their first rows. */
    List<Row> group(List<Row> rows, SelectLevel level, Grouping grouping) {
        Map<String, Open> groups = new LinkedHashMap<>();
        if (!grouping.hasKeys()) {
            groups.put("", open(rows.isEmpty() ? NO_ROW : rows.get(0), grouping));
        }
        for (Row row : rows) {
            budget.allowFor(row.json());
            String key = grouping.hasKeys() ? key(level, row) : "";
            Open group = groups.get(key);
            if (group == null) {
                budget.hold(2L * key.length());
                group = open(row, grouping);
                groups.put(key, group);
            }
            for (int i = 0; i < group.accumulators.size(); i++) {
                Json value = input(grouping.aggregates().get(i), row);
                if (value != null) {
                    group.accumulators.get(i).add(value, budget);
                }
            }
        }
        return groups.values().stream().map(group -> close(group, grouping)).toList();
    }

    /** Returns the only group of a lone {@code count()} whose value is already known. */
    Row counted(long rows, Grouping grouping) {
        SelectLevel.Aggregate count = aggregate(grouping.aggregates().get(0));
        budget.hold(AGGREGATE_BYTES);
        return new Group(NO_ROW, Map.of(count.name(), cast(Json.parse(Long.toString(rows)), count)));
    }

    private Open open(Row first, Grouping grouping) {
        budget.hold(
                2 * ENTRY_BYTES + (long) AGGREGATE_BYTES * grouping.aggregates().size());
        List<Accumulator> accumulators = new ArrayList<>(grouping.aggregates().size());
        for (Grouping.Term term : grouping.aggregates()) {
            SelectLevel.Column input = aggregate(term).input();
            accumulators.add(Accumulator.of(
                    aggregate(term).function(),
                    input == null ? "" : input.reader().field().name()));
        }
        return new Open(first, accumulators);
    }

    private Row close(Open group, Grouping grouping) {
        Map<JsonName, Json> results = new LinkedHashMap<>();
        for (int i = 0; i < group.accumulators.size(); i++) {
            SelectLevel.Aggregate aggregate = aggregate(grouping.aggregates().get(i));
            Json result = cast(group.accumulators.get(i).result(), aggregate);
            budget.hold(result.length());
            results.put(aggregate.name(), result);
        }
        return new Group(group.first, results);
    }

    private static Json cast(@Nullable Json value, SelectLevel.Aggregate aggregate) {
        return requireNonNullElse(
                value == null || aggregate.cast() == null ? value : Casts.cast(value, aggregate.cast(), false),
                Json.NULL);
    }

    private static SelectLevel.Aggregate aggregate(Grouping.Term term) {
        return (SelectLevel.Aggregate) term.output();
    }

    /** Returns what a row adds to an aggregate, or null for nothing. */
    private @Nullable Json input(Grouping.Term term, Row row) {
        budget.spend(STEPS * (1L + term.via().size()));
        Row holder = row;
        for (int i = 0; holder != null && i < term.via().size(); i++) {
            holder = toOne(term.via().get(i), holder);
        }
        SelectLevel.Column input = aggregate(term).input();
        return holder == null ? null : input == null ? holder.json() : read(input, holder);
    }

    private @Nullable Json read(SelectLevel.Column column, Row row) {
        Json value = column.read(row.json());
        budget.spend(value == null ? 0 : value.length() / 16);
        return value;
    }

    private @Nullable Row toOne(SelectLevel.Branch branch, Row parent) {
        List<Row> rows = embedded.apply(branch, parent);
        return rows.isEmpty() ? null : rows.get(0);
    }

    private String key(SelectLevel level, Row row) {
        GroupKey key = new GroupKey(budget);
        addOutputs(level, row, key);
        if (row instanceof Group group) {
            group.aggregates().values().forEach(key::add);
        }
        return key.finish();
    }

    /** With no row, as in a spread that found none, every output is null. */
    private void addOutputs(SelectLevel level, @Nullable Row row, GroupKey key) {
        for (SelectLevel.Output output : level.outputs()) {
            if (output instanceof SelectLevel.Spread spread
                    && !spread.branch().relation().many()) {
                addOutputs(spread.branch().level(), row == null ? null : toOne(spread.branch(), row), key);
            } else if (row == null || output instanceof SelectLevel.Aggregate) {
                key.add(null);
            } else if (output instanceof SelectLevel.Column column) {
                key.add(column.read(row.json()));
            } else if (output instanceof SelectLevel.Star star) {
                key.addMembers(star.members(row.json()));
            } else if (output instanceof SelectLevel.Embedding embed) {
                addEmbed(embed.branch(), row, key);
            }
        }
    }

    private void addEmbed(SelectLevel.Branch branch, Row parent, GroupKey key) {
        List<Row> rows = embedded.apply(branch, parent);
        if (rows.isEmpty() && !branch.relation().many()) {
            key.add(null);
            return;
        }
        key.addNumber(rows.size());
        for (Row row : rows) {
            EmbeddedRow id = new EmbeddedRow(branch.number(), row);
            Integer number = numbers.get(id);
            if (number == null) {
                budget.allowFor(row.json());
                String own = key(branch.level(), row);
                budget.hold(ENTRY_BYTES + (numbersByKey.containsKey(own) ? 0 : ENTRY_BYTES + 2L * own.length()));
                numbersByKey.putIfAbsent(own, numbersByKey.size());
                number = requireNonNull(numbersByKey.get(own));
                numbers.put(id, number);
            }
            key.addNumber(number);
        }
    }
}
