package dev.inlay.select.internal.syntax;

import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses PostgREST filters such as {@code gte.5}, and logic trees such as {@code or=(a.eq.1,b.eq.2)}. */
final class ConditionParser {
    /** PostgREST has these too, but they need PostgreSQL's ranges and text search. */
    private static final List<String> UNSUPPORTED =
            List.of("sl", "sr", "nxl", "nxr", "adj", "fts", "plfts", "phfts", "wfts");

    private static final Pattern START = Pattern.compile("(not\\.)?("
            + Stream.concat(
                            Arrays.stream(Condition.Operator.values()).map(Condition.Operator::spelling),
                            UNSUPPORTED.stream())
                    .collect(Collectors.joining("|"))
            + ")[.(]");
    private static final Set<String> TRUTHS = Set.of("null", "not_null", "true", "false", "unknown");

    private final Tokenizer in;

    private ConditionParser(Tokenizer in) {
        this.in = in;
    }

    /** Whether a value starts as a filter does, with one of PostgREST's operators. */
    static boolean looksLikeFilter(String value) {
        return START.matcher(value).lookingAt();
    }

    static Condition filter(Field field, String value) {
        Tokenizer in = new Tokenizer("filter", value);
        Condition condition = new ConditionParser(in).comparison(field, false);
        in.skipSpace().expectEnd("");
        return condition;
    }

    static Condition tree(boolean negated, boolean all, String value) {
        Tokenizer in = new Tokenizer("logic tree", value);
        Condition condition = new ConditionParser(in).logic(negated, all);
        in.skipSpace().expectEnd("");
        return condition;
    }

    private Condition logic(boolean negated, boolean all) {
        return new Condition.Logic(negated, all, in.skipSpace().bracketed(() -> in.separated(this::part)));
    }

    private Condition part() {
        int start = in.position();
        boolean negated = in.take("not.");
        boolean all = in.take("and");
        if ((all || in.take("or")) && in.skipSpace().lookingAt("(")) {
            return logic(negated, all);
        }
        in.resetTo(start);
        Field field = in.field(in.name());
        in.expect(".");
        return comparison(field, true);
    }

    private Condition comparison(Field field, boolean inTree) {
        boolean negated = in.take("not.");
        Condition.Operator operator = operator();
        if (operator.comparesCollections()) {
            in.expect(".");
            return collection(field, negated, operator, inTree);
        }
        boolean quantifiable = operator != Condition.Operator.IN
                && operator != Condition.Operator.IS
                && operator != Condition.Operator.ISDISTINCT;
        boolean all = quantifiable && in.take("(all)");
        boolean quantified = all || (quantifiable && in.take("(any)"));
        in.expect(".");
        List<String> values;
        if (quantified) {
            values = array();
        } else if (operator == Condition.Operator.IN) {
            values = in.skipSpace().bracketed(this::list);
        } else if (operator == Condition.Operator.IS) {
            values = List.of(truth());
        } else {
            values = List.of(inTree ? treeValue() : in.takeWhile(c -> true));
        }
        return new Condition.Comparison(field, negated, operator, values, all, null);
    }

    /** Parses the operand of {@code cs}, {@code cd} or {@code ov}: a PostgreSQL array or, but for ov, JSON. */
    private Condition collection(Field field, boolean negated, Condition.Operator operator, boolean inTree) {
        int start = in.skipSpace().position();
        boolean quoted = inTree && in.lookingAt("\"");
        String text = !inTree ? in.takeWhile(c -> true) : quoted ? element() : in.balanced();
        Json json = operator == Condition.Operator.OV ? null : json(text);
        if (json != null) {
            return new Condition.Comparison(field, negated, operator, List.of(), false, json);
        }
        if (!text.startsWith("{")) {
            in.resetTo(start);
            throw in.unexpected(
                    operator == Condition.Operator.OV ? "an array such as {a,b}" : "an array such as {a,b}, or JSON");
        }
        if (!quoted) {
            in.resetTo(start);
            return new Condition.Comparison(field, negated, operator, array(), false, null);
        }
        Tokenizer inner = new Tokenizer("array", text);
        List<String> values = new ConditionParser(inner).array();
        inner.skipSpace().expectEnd("");
        return new Condition.Comparison(field, negated, operator, values, false, null);
    }

    private static @Nullable Json json(String text) {
        try {
            return Json.parse(text);
        } catch (MalformedJsonException notJson) {
            return null;
        }
    }

    private Condition.Operator operator() {
        int start = in.position();
        String word = in.takeWhile(Character::isLetter);
        Condition.Operator operator = Condition.Operator.fromSpelling(word);
        if (operator == null) {
            in.resetTo(start);
            throw UNSUPPORTED.contains(word)
                    ? in.fault("the gateway does not evaluate the operator '" + word + "'")
                    : in.unexpected("\"not\" or operator (eq, gt, ...)");
        }
        return operator;
    }

    private String truth() {
        int start = in.position();
        String word = in.takeWhile(c -> Character.isLetter(c) || c == '_').toLowerCase(Locale.ROOT);
        if (!TRUTHS.contains(word)) {
            in.resetTo(start);
            throw in.unexpected("null, not_null, true, false or unknown");
        }
        return word;
    }

    /** Parses a PostgreSQL array, ignoring spaces around its values. */
    private List<String> array() {
        in.expect("{");
        List<String> values = in.skipSpace().lookingAt("}")
                ? List.of()
                : in.separated(() -> {
                    String quoted = in.quoted();
                    return quoted != null
                            ? quoted
                            : in.takeWhile(c -> c != ',' && c != '}').strip();
                });
        in.expect("}");
        return values;
    }

    /** Parses the values of {@code in}, where spaces are significant. */
    private List<String> list() {
        List<String> values = new ArrayList<>();
        while (values.isEmpty() ? !in.skipSpace().lookingAt(")") : in.take(",")) {
            values.add(element());
        }
        return List.copyOf(values);
    }

    private String treeValue() {
        int start = in.position();
        if (in.take("{")) {
            String braced = in.takeWhile(c -> c != '{' && c != '}');
            if (in.take("}")) {
                return "{" + braced + "}";
            }
            in.resetTo(start);
        }
        return element();
    }

    /** Parses one value. Quotes are special only when they surround the whole value. */
    private String element() {
        int start = in.position();
        String quoted = in.quoted();
        if (quoted != null && (in.skipSpace().lookingAt(",") || in.lookingAt(")"))) {
            return quoted;
        }
        in.resetTo(start);
        return in.takeWhile(c -> c != ',' && c != ')');
    }
}
