package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.select.internal.syntax.Condition;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tests rows against one comparison of a filter. Its values are parsed and its patterns compiled once, in advance. */
public final class FieldPredicate {
    private static final int STEPS = 4;

    /** A value from the query, as each type that it can be read as. */
    private record Literal(
            String text, @Nullable Object number, @Nullable Boolean truth) {
        @Nullable
        Object like(Object value) {
            return value instanceof String
                    ? text
                    : value instanceof Number ? number : value instanceof Boolean ? truth : null;
        }
    }

    private final Condition.Comparison comparison;
    private final FieldReader reader;
    private final List<Literal> literals;
    private final List<TextPattern> patterns;
    /**
     * Holds every value of an {@code in} list as each type that it can have, so that a long list costs one hash
     * lookup.
     */
    private final Set<Object> members = new HashSet<>();

    private final boolean allNumbers;
    private final boolean allTruths;

    /** Reports the size of each pattern to {@code compiled}, which may throw to reject it. */
    public FieldPredicate(Condition.Comparison comparison, LongConsumer compiled) {
        this.comparison = comparison;
        this.reader = new FieldReader(comparison.field());
        this.literals = comparison.values().stream().map(this::literal).toList();
        this.patterns = comparison.values().stream()
                .flatMap(value -> Stream.ofNullable(pattern(comparison.operator(), value)))
                .peek(pattern -> compiled.accept(pattern.size()))
                .toList();
        literals.forEach(literal -> Stream.of(literal.text, literal.number, literal.truth)
                .filter(Objects::nonNull)
                .forEach(members::add));
        this.allNumbers = literals.stream().allMatch(literal -> literal.number != null);
        this.allTruths = literals.stream().allMatch(literal -> literal.truth != null);
    }

    private Literal literal(String text) {
        // After ->, PostgREST's clients write a string as JSON.
        boolean quoted = reader.yieldsJson() && text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
        Boolean truth = isTruth(text) ? Boolean.valueOf(text) : null;
        return new Literal(
                quoted ? text.substring(1, text.length() - 1) : text, JsonValues.number(text.strip()), truth);
    }

    private static boolean isTruth(String text) {
        return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
    }

    private static @Nullable TextPattern pattern(Condition.Operator operator, String value) {
        return switch (operator) {
            case LIKE, ILIKE -> TextPattern.like(value, operator == Condition.Operator.ILIKE);
            case MATCH, IMATCH -> TextPattern.regex(value, operator == Condition.Operator.IMATCH);
            default -> null;
        };
    }

    /** Returns whether a service that compares this value as text would match the same rows as the gateway. */
    public static boolean isPlain(String text) {
        Object number = JsonValues.number(text.strip());

        return !text.isBlank()
                && (number == null || text.matches("0|-?[1-9]\\d*"))
                && (!isTruth(text) || text.equals(text.toLowerCase(Locale.ROOT)));
    }

    public Truth test(Json row, WorkBudget budget) {
        Json value = reader.read(row);
        budget.spend(STEPS + (value == null ? 0 : value.length() / 16));
        if (comparison.operator().comparesCollections()) {
            return value == null
                    ? Truth.UNKNOWN
                    : compareCollection(value, budget).negatedIf(comparison.negated());
        }
        return evaluate(value == null ? null : JsonValues.decode(value), budget).negatedIf(comparison.negated());
    }

    private Truth compareCollection(Json value, WorkBudget budget) {
        Condition.Operator operator = comparison.operator();
        Json json = comparison.json();
        // {} is both an empty array and an empty object, so the value's type decides.
        if (json != null
                && !(value.isArray() && json.isObject() && json.children().isEmpty())) {
            return Truth.of(
                    operator == Condition.Operator.CS
                            ? Containment.contains(value, json, budget)
                            : Containment.contains(json, value, budget));
        }
        if (!value.isArray()) {
            return Truth.UNKNOWN;
        }
        budget.spend(value.length() + (long) STEPS * literals.size());
        Stream<Object> elements = value.children().stream().map(JsonValues::decode);
        if (operator != Condition.Operator.CS) {
            return Truth.of(
                    operator == Condition.Operator.CD
                            ? elements.allMatch(members::contains)
                            : elements.anyMatch(members::contains));
        }
        Set<Object> held = elements.filter(members::contains).collect(Collectors.toSet());
        return Truth.of(literals.stream()
                .allMatch(literal ->
                        held.contains(literal.text) || held.contains(literal.number) || held.contains(literal.truth)));
    }

    private Truth evaluate(@Nullable Object value, WorkBudget budget) {
        Condition.Operator operator = comparison.operator();
        if (operator == Condition.Operator.IS) {
            Literal wanted = literals.get(0);
            return Truth.of(
                    wanted.truth != null
                            ? wanted.truth.equals(value)
                            : (value == null) != wanted.text.equals("not_null"));
        }
        if (operator == Condition.Operator.ISDISTINCT
                && (value == null || literals.get(0).text.equals("null"))) {
            return Truth.of((value == null) != literals.get(0).text.equals("null"));
        }
        if (value == null || literals.isEmpty()) {
            return literals.isEmpty() ? Truth.of(comparison.all()) : Truth.UNKNOWN;
        }
        if (operator == Condition.Operator.IN) {
            boolean comparable = value instanceof String
                    || (value instanceof Number && allNumbers)
                    || (value instanceof Boolean && allTruths);
            return members.contains(value) ? Truth.TRUE : comparable ? Truth.FALSE : Truth.UNKNOWN;
        }
        if (!patterns.isEmpty()) {
            return value instanceof String text
                    ? Truth.combine(comparison.all(), patterns, pattern -> Truth.of(pattern.matches(text, budget)))
                    : Truth.UNKNOWN;
        }
        budget.spend(literals.size());
        return Truth.combine(comparison.all(), literals, literal -> compare(value, literal.like(value)));
    }

    private Truth compare(Object value, @Nullable Object literal) {
        if (literal == null) {
            return Truth.UNKNOWN;
        }
        int order = JsonValues.compare(value, literal);
        return Truth.of(
                switch (comparison.operator()) {
                    case GT -> order > 0;
                    case GTE -> order >= 0;
                    case LT -> order < 0;
                    case LTE -> order <= 0;
                    case NEQ, ISDISTINCT -> order != 0;
                    default -> order == 0;
                });
    }
}
