package dev.inlay.select.internal.syntax;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Parses a filter, order, limit or offset query parameter. */
public final class ClauseParser {
    private static final Set<String> LOGIC = Set.of("and", "or", "not.and", "not.or");
    private static final Set<String> SHAPING = Set.of("order", "limit", "offset");

    private ClauseParser() {}

    /** Returns whether a parameter looks like a filter or a logic tree. */
    public static boolean isFilter(String name, String value) {
        return LOGIC.contains(name) || ConditionParser.looksLikeFilter(value);
    }

    /** Returns whether a parameter orders or limits the top level. */
    public static boolean isShaping(String name) {
        return SHAPING.contains(name);
    }

    public static Clause parse(String name, String value) {
        Tokenizer in = new Tokenizer("tree path", name);
        List<String> path = new ArrayList<>();
        boolean quoted;
        do {
            quoted = in.skipSpace().lookingAt("\"");
            path.add(in.name());
        } while (in.take("."));
        Field field = in.field(path.remove(path.size() - 1));
        in.expectEnd("\".\", \"->\" or ");
        String word = quoted || !field.arrows().isEmpty() ? "" : field.name();
        boolean negated = LOGIC.contains(word)
                && !path.isEmpty()
                && path.get(path.size() - 1).equals("not");
        List<String> level = List.copyOf(negated ? path.subList(0, path.size() - 1) : path);
        return switch (word) {
            case "and", "or" -> new Clause.Filter(level, ConditionParser.tree(negated, word.equals("and"), value));
            case "order" -> new Clause.Order(level, order(value));
            case "limit" -> new Clause.Limit(level, count(word, value));
            case "offset" -> new Clause.Offset(level, count(word, value));
            default -> new Clause.Filter(level, ConditionParser.filter(field, value));
        };
    }

    private static long count(String what, String value) {
        Tokenizer in = new Tokenizer(what, value);
        String digits = in.skipSpace().takeWhile(c -> c >= '0' && c <= '9');
        if (digits.isEmpty() || !in.skipSpace().atEnd()) {
            throw in.unexpected("a whole number, zero or more");
        }
        return new BigInteger(digits).min(BigInteger.valueOf(Integer.MAX_VALUE)).longValue();
    }

    private static List<Ordering> order(String value) {
        Tokenizer in = new Tokenizer("order", value);
        List<Ordering> terms = in.separated(() -> {
            String name = in.name();
            boolean related = in.lookingAt("(");
            Field field = related ? in.bracketed(() -> in.field(in.name())) : in.field(name);
            boolean descending = !in.take(".asc") && in.take(".desc");
            // Nulls count as largest.
            boolean nullsFirst = in.take(".nullsfirst") || (!in.take(".nullslast") && descending);
            return new Ordering(related ? name : null, field, descending, nullsFirst);
        });
        in.expectEnd("\".asc\", \".desc\", \".nullsfirst\", \".nullslast\", \",\" or ");
        return terms;
    }
}
