package dev.inlay.select.internal.value;

import dev.inlay.json.Json;
import dev.inlay.select.internal.syntax.Condition;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One comparison, with its values read and its patterns compiled, ready to judge rows. */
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
    /** For {@code in}: every reading of every value, so that a long list costs one look. */
    private final Set<Object> members = new HashSet<>();

    private final boolean allNumbers;
    private final boolean allTruths;

    /** Tells {@code compiled}, which may throw to refuse, the size of each pattern. */
    public FieldPredicate(Condition.Comparison comparison, LongConsumer compiled) {
        this.comparison = comparison;
        this.reader = new FieldReader(comparison.field());
        this.literals = comparison.values().stream().map(this::literal).toList();
        this.patterns = comparison.values().stream()
                .flatMap(value -> Stream.ofNullable(pattern(comparison.operator(), value)))
                .peek(pattern -> compiled.accept(pattern.stepsACharacter()))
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
        return new Literal(quoted ? text.substring(1, text.length() - 1) : text, Values.number(text.strip()), truth);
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

    /** Whether a text means to a service, which compares text, just what it means here. */
    public static boolean isPlain(String text) {
        Object number = Values.number(text.strip());

        return !text.isBlank()
                && (number == null || text.matches("0|-?[1-9]\\d*"))
                && (!isTruth(text) || text.equals(text.toLowerCase(Locale.ROOT)));
    }

    public Truth test(Json row, WorkBudget effort) {
        Json value = reader.read(row);
        effort.spend(STEPS + (value == null ? 0 : value.length() / 16));
        return judge(value == null ? null : Values.decode(value), effort).negatedIf(comparison.negated());
    }

    private Truth judge(@Nullable Object value, WorkBudget effort) {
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
                    ? Truth.combine(comparison.all(), patterns, pattern -> Truth.of(pattern.matches(text, effort)))
                    : Truth.UNKNOWN;
        }
        effort.spend(literals.size());
        return Truth.combine(comparison.all(), literals, literal -> compare(value, literal.like(value)));
    }

    private Truth compare(Object value, @Nullable Object literal) {
        if (literal == null) {
            return Truth.UNKNOWN;
        }
        int order = Values.compare(value, literal);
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
