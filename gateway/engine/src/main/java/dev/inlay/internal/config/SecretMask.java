package dev.inlay.internal.config;

import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Hides what may be a secret of the routes file in text that operators see, such as a plan or a call's URL. That is
 * every value that came from {@code ${...}}, and every literal query value of a URL template.
 *
 * <p>It learns from each value as the file is read, whatever its key, so a new key needs no code here. A plugin may
 * read its options late, so learning and hiding can overlap.
 */
public final class SecretMask {
    public static final String HIDDEN = "(hidden)";

    /** A shorter value, such as a count, would match unrelated text. It is hidden only where a template has it. */
    private static final int DISTINCTIVE_LENGTH = 6;

    private static final Pattern URL = Pattern.compile("(?s)(/|\\{[+/?]|https?://).*");
    /** What a call fills in: a template's variable, or the {@code this} of an include. */
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{[^{}]*}|(?<=/)this(?=[/?]|$)");

    private static final Pattern TEMPLATE_PARAMETER = Pattern.compile("(?<=[?&])([^?&={}]+)=((?:[^&{]|\\{(?![&?]))*)");
    private static final Pattern NAMED_VARIABLES = Pattern.compile("\\{[?&]([^{}]*)}");
    private static final Pattern PARAMETER = Pattern.compile("(?<=[?&])([^?&={}\\s]++)=([^&\\s]++)");
    private static final List<UnaryOperator<String>> SPELLINGS =
            List.of(text -> text, Percent::encodeIllegal, Percent::encode);

    /** A secret, with the text that must stand on each side of it. */
    private record Occurrence(String before, String value, String after) {}

    private record Literal(String name, String value) {}

    private final Set<Occurrence> occurrences = ConcurrentHashMap.newKeySet();
    private final Set<Literal> literals = ConcurrentHashMap.newKeySet();
    /** The names of the query parameters that a template fills from a row or a request. */
    private final Set<String> filledNames = ConcurrentHashMap.newKeySet();

    SecretMask() {}

    /** Learns one value of the file, after substitution. {@code substituted} marks the characters from variables. */
    void learn(String text, BitSet substituted) {
        boolean isUrl = URL.matcher(text).matches();
        int start = substituted.nextSetBit(0);
        while (start >= 0) {
            int end = substituted.nextClearBit(start);
            String value = text.substring(start, end);
            if (value.strip().length() >= DISTINCTIVE_LENGTH) {
                add("", value.strip(), "");
            }
            if (isUrl) {
                learnInUrl(text.substring(0, start), value, text.substring(end));
            }
            start = substituted.nextSetBit(end);
        }
        if (isUrl) {
            learnQuery(text);
        }
    }

    /** A call's URL has only the text between the template's placeholders, so each such piece is matched alone. */
    private void learnInUrl(String before, String value, String after) {
        String[] leading = PLACEHOLDER.split(before, -1);
        String[] pieces = PLACEHOLDER.split(value, -1);
        // A child's id may be added to the path, so the query does not always follow it directly.
        String trailing = PLACEHOLDER.split(after, -1)[0].replaceFirst("(?s)[?&].*", "");
        for (int i = 0; i < pieces.length; i++) {
            if (pieces[i].chars().anyMatch(Character::isLetterOrDigit)) {
                String context = i == 0 ? leading[leading.length - 1].replaceFirst("(?s).*[?&]", "") : "";
                add(context, pieces[i], i == pieces.length - 1 ? trailing : "");
            }
        }
    }

    private void learnQuery(String template) {
        TEMPLATE_PARAMETER.matcher(template).results().forEach(found -> {
            Query.Parameter parameter = parameter(found.group());
            if (found.group(2).contains("{")) {
                filledNames.add(parameter.name());
            } else if (!found.group(2).isEmpty()) {
                literals.add(new Literal(parameter.name(), parameter.value()));
                // A plan shows the template as it was written, where a value may have spaces.
                if (found.group(2).chars().anyMatch(Character::isWhitespace)) {
                    add(found.group(1) + "=", found.group(2), "");
                }
            }
        });
        NAMED_VARIABLES
                .matcher(template)
                .results()
                .forEach(found -> filledNames.addAll(
                        Arrays.asList(found.group(1).replace("*", "").split(","))));
    }

    private void add(String before, String value, String after) {
        SPELLINGS.forEach(spelling ->
                occurrences.add(new Occurrence(spelling.apply(before), spelling.apply(value), spelling.apply(after))));
    }

    /** Hides the secrets in a text that was made under this file. */
    public String hide(String text) {
        return hide(text, this::isLiteral);
    }

    /**
     * Hides the secrets in a text that an earlier or a refused file may have made. That file's literal values are not
     * known, so a query value is shown only if this file's templates fill that parameter in.
     */
    public String hideStrictly(String text) {
        return hide(text, parameter -> isLiteral(parameter) || !filledNames.contains(parameter.name()));
    }

    private boolean isLiteral(Query.Parameter parameter) {
        return literals.contains(new Literal(parameter.name(), parameter.value()));
    }

    /** All secrets are found before any is replaced, because they may overlap. */
    private String hide(String text, Predicate<Query.Parameter> isSecret) {
        BitSet secret = new BitSet();
        for (Occurrence each : occurrences) {
            String whole = each.before + each.value + each.after;
            for (int at = text.indexOf(whole); at >= 0; at = text.indexOf(whole, at + 1)) {
                secret.set(at + each.before.length(), at + whole.length() - each.after.length());
            }
        }
        Matcher found = PARAMETER.matcher(text);
        while (found.find()) {
            // In a template "{&more}" may follow a value, and in a Link header ">".
            int end = found.start(2)
                    + found.group(2).replaceFirst("(?s)(\\{(\\?.*)?|>.*)$", "").length();
            if (isSecret.test(parameter(text.substring(found.start(), end)))) {
                secret.set(found.start(2), end);
            }
        }
        StringBuilder shown = new StringBuilder();
        int at = 0;
        for (int start = secret.nextSetBit(0); start >= 0; start = secret.nextSetBit(at)) {
            shown.append(text, at, start).append(HIDDEN);
            at = secret.nextClearBit(start);
        }
        return shown.append(text, at, text.length()).toString();
    }

    private static Query.Parameter parameter(String pair) {
        return Query.parse(pair).parameters().get(0);
    }
}
