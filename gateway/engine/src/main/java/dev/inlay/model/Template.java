package dev.inlay.model;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An RFC 6570 URL template. It differs from the RFC in two ways: {@code :} is not encoded, and, to keep lookups safe, a
 * value that is missing or would point the path elsewhere gives no URL at all.
 */
public final class Template {
    /** The prefix of a variable that stands for a variable of the matched route's path. */
    public static final String ROUTE = "route.";

    private static final Pattern EXPRESSION = Pattern.compile("\\{([+#./;?&]?)([^{}]*)}");
    private static final Pattern VARIABLE = Pattern.compile("[^\\s*:=!|]+\\*?");

    /**
     * One variable of a template.
     *
     * @param exploded whether it repeats for each value, as in {@code {?id*}}
     * @param inPath whether it comes before the query
     */
    public record Variable(String name, boolean exploded, boolean inPath) {}

    /** Gives each variable's values, or null where it has none. */
    @FunctionalInterface
    public interface Values {
        /** The values of one variable, not yet encoded. */
        @Nullable
        List<String> of(Variable variable);

        /** Percent-encodes one value of a variable. */
        default String encode(Variable variable, String value) {
            return Percent.encode(value);
        }
    }

    /** A variable, with the text before it, before each of its values, and between two of them. */
    private record Slot(String before, Variable variable, String label, String between) {}

    private final String text;
    private final List<Slot> slots = new ArrayList<>();
    private final String tail;

    /**
     * Reads a template.
     *
     * @throws IllegalArgumentException with what is wrong in it
     */
    public Template(String text) {
        this.text = text;
        Matcher expression = EXPRESSION.matcher(text);
        boolean inPath = true;
        int at = 0;
        while (expression.find()) {
            String literal = literal(text.substring(at, expression.start()));
            String operator = expression.group(1);
            if (operator.equals("#")
                    || (operator.equals("+") && expression.group().length() < text.length())) {
                throw new IllegalArgumentException(expression.group()
                        + " would let a value reshape the URL; only a link that is wholly {+path} may");
            }
            inPath &= !literal.contains("?") && !operator.equals("?");
            addSlots(literal, operator, expression.group(2), inPath);
            at = expression.end();
        }
        this.tail = literal(text.substring(at));
    }

    private void addSlots(String literal, String operator, String variables, boolean inPath) {
        String separator = switch (operator) {
            case "", "+" -> ",";
            case "?" -> "&";
            default -> operator;
        };
        String before = literal + operator;
        for (String spec : variables.split(",", -1)) {
            if (!VARIABLE.matcher(spec).matches()) {
                throw new IllegalArgumentException("'" + spec + "' is no variable's name");
            }
            boolean exploded = spec.endsWith("*");
            String name = exploded ? spec.substring(0, spec.length() - 1) : spec;
            String label = separator.equals("&") || separator.equals(";") ? Percent.encodeIllegal(name) + "=" : "";
            slots.add(
                    new Slot(before, new Variable(name, exploded, inPath), label, exploded ? separator + label : ","));
            before = separator;
        }
    }

    private static String literal(String text) {
        if (text.contains("{") || text.contains("}")) {
            throw new IllegalArgumentException("its braces do not match");
        }
        if (text.contains("#")) {
            throw new IllegalArgumentException("a fragment is never sent; write # as %23");
        }
        return Percent.encodeIllegal(text);
    }

    /** Its variables, in order. */
    public List<Variable> variables() {
        return slots.stream().map(Slot::variable).toList();
    }

    /** Whether it is wholly {@code {+path}}: a URL that a row holds. */
    public boolean isWholeUrl() {
        return text.startsWith("{+");
    }

    /** The text that separates two values of a variable. */
    public String separator(Variable variable) {
        return slots.stream()
                .filter(slot -> slot.variable.equals(variable))
                .findFirst()
                .orElseThrow()
                .between;
    }

    /** The path and query; null if a variable has no value, or one in the path is empty, {@code .} or {@code ..}. */
    public @Nullable String expand(Values values) {
        StringBuilder url = new StringBuilder();
        for (Slot slot : slots) {
            List<String> given = values.of(slot.variable);
            if (given == null || given.isEmpty()) {
                return null;
            }
            url.append(slot.before).append(slot.label);
            String between = "";
            for (String value : given) {
                if (slot.variable.inPath && movesPath(value)) {
                    return null;
                }
                url.append(between).append(values.encode(slot.variable, value));
                between = slot.between;
            }
        }
        return url.append(tail).toString();
    }

    /** Whether a value, as a segment of a path, would name some other place. */
    public static boolean movesPath(String value) {
        return value.isEmpty() || value.equals(".") || value.equals("..");
    }

    @Override
    public String toString() {
        return text;
    }
}
