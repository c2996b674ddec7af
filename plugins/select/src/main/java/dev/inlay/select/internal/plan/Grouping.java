package dev.inlay.select.internal.plan;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.select.internal.syntax.Field;
import dev.inlay.select.internal.syntax.Ordering;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.select.internal.value.FieldReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The aggregates of one level, including those that its to-one spreads lift into it. The level's other outputs are its
 * {@code GROUP BY}.
 *
 * @param hasKeys whether there is any other output; without one, there is exactly one group, even of no rows
 */
public record Grouping(List<Term> aggregates, boolean hasKeys) {
    /** An output, and the to-one embeds that lead from the level's row to the row that it reads. */
    public record Term(List<SelectLevel.Branch> via, SelectLevel.Output output) {}

    /** Returns null if there is no aggregate. */
    static @Nullable Grouping of(List<SelectLevel.Output> outputs) {
        List<Term> terms = flatten(List.of(), outputs);
        List<Term> aggregates = terms.stream()
                .filter(term -> term.output instanceof SelectLevel.Aggregate)
                .toList();
        return aggregates.isEmpty() ? null : new Grouping(aggregates, aggregates.size() < terms.size());
    }

    /** Returns whether each parent's result is just the number of its rows. */
    public boolean isLoneCount() {
        return !hasKeys
                && aggregates.size() == 1
                && aggregates.get(0).via.isEmpty()
                && aggregates.get(0).output instanceof SelectLevel.Aggregate aggregate
                && aggregate.function() == SelectItem.Function.COUNT
                && aggregate.input() == null;
    }

    private static List<Term> flatten(List<SelectLevel.Branch> via, List<SelectLevel.Output> outputs) {
        List<Term> terms = new ArrayList<>();
        for (SelectLevel.Output output : outputs) {
            if (output instanceof SelectLevel.Spread spread
                    && !spread.branch().relation().many()) {
                terms.addAll(flatten(
                        Stream.concat(via.stream(), Stream.of(spread.branch())).toList(),
                        spread.branch().level().outputs()));
            } else {
                terms.add(new Term(via, output));
            }
        }
        return terms;
    }

    /**
     * Binds one term of a grouped level's {@code order}. It must name something that is the same throughout a group:
     * an output, or the field that an output reads.
     *
     * @param embed the to-one embed that the term names, if any
     */
    static SelectLevel.Sort sort(List<SelectLevel.Output> outputs, Ordering order, SelectLevel.@Nullable Branch embed) {
        List<SelectLevel.Branch> via = embed == null ? List.of() : List.of(embed);
        List<Term> terms = flatten(via, embed == null ? outputs : embed.level().outputs());
        boolean lifted = embed == null
                || outputs.stream()
                        .anyMatch(output -> output instanceof SelectLevel.Spread spread && spread.branch() == embed);
        Field field = order.field();
        JsonName name = JsonName.of(field.name());
        Term found = Stream.<Predicate<Term>>of(
                        term -> field.arrows().isEmpty()
                                && ((term.output instanceof SelectLevel.Column column
                                                && column.name().equals(name))
                                        || (lifted
                                                && term.output instanceof SelectLevel.Aggregate aggregate
                                                && aggregate.name().equals(name))),
                        term -> term.output instanceof SelectLevel.Column column
                                && column.reader().field().equals(field))
                .flatMap(way -> terms.stream().filter(way))
                .findFirst()
                .orElse(null);
        if (found == null
                && terms.stream()
                        .anyMatch(term -> term.via.size() == via.size() && holdsWhole(term.output, field.name()))) {
            found = new Term(via, new SelectLevel.Column(name, new FieldReader(field), null));
        }
        if (found == null) {
            throw PostgrestErrors.of(
                    400,
                    "42803",
                    "The groups cannot be ordered by '" + field.name() + "'",
                    Json.string("It is neither a field that they are grouped by, nor an aggregate"),
                    "Add '" + field.name() + "' to 'select', or order by something that is there.");
        }
        return new SelectLevel.Sort(found.via, found.output, order.descending(), order.nullsFirst());
    }

    /** Returns whether an output shows a field's whole value, so that any path into it is grouped too. */
    private static boolean holdsWhole(SelectLevel.Output output, String field) {
        return output instanceof SelectLevel.Star
                || (output instanceof SelectLevel.Column column
                        && column.cast() == null
                        && column.reader().field().equals(new Field(field, List.of(), false)));
    }
}
