package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the name of a field says about the resource that it may refer to.
 *
 * @param noun its words without the suffix, as {@code billing customer} for {@code billingCustomerId}
 * @param suffix the word for a key that it ends in, in the singular; empty if there is none
 */
record FieldName(List<String> noun, String suffix) {
    private static final Pattern FILLER = Pattern.compile("data|attributes|relationships|fields|links|properties");
    private static final Pattern ID_SUFFIX = Pattern.compile("id|uuid|guid|gid|sid|uid|pk|fk|ref|key|url|uri|href");
    /** Words that make a number a quantity, or a key of some other system. */
    private static final Pattern FOREIGN = Pattern.compile(
            "external|ext|legacy|remote|old|foreign|third|stripe|paypal|github|google|facebook|slack|salesforce|shopify");

    private static final Pattern QUANTITY = Pattern.compile("max|min|num|n|total|count|per|avg|sum|sort|display");
    /** Nouns that are as often a plain number as the name of a resource. */
    private static final Pattern MEASURE = Pattern.compile(
            "order|page|position|rank|rating|score|level|priority|size|quantity|price|amount|weight|version|year|month|day|step|stock|balance|discount|age|grade|rate|total|count|limit");

    private static final Pattern PERSON_ROLE = Pattern.compile(
            ".*(owner|author|assignee|creator|manager|reporter|reviewer|sender|recipient|approver|by|assignedto)");
    private static final Pattern PEOPLE = Pattern.compile("user|person|member|employee|account|staff");

    /** How well a name fits a resource, the best first. */
    enum Fit {
        /** It is the resource's name. */
        EXACT,
        /** It is the resource's name with a role, or with the words that the two resources share left out. */
        ROLE,
        /** It might mean the resource. */
        WEAK,
        NONE
    }

    static FieldName of(String path) {
        List<String> words = words(path);
        String last = words.isEmpty() ? "" : NameWords.singular(words.get(words.size() - 1));
        if (ID_SUFFIX.matcher(last).matches() || (IdFields.isKeyName(last) && words.size() > 1)) {
            return new FieldName(words.subList(0, words.size() - 1), last);
        }
        return words.size() > 1 && words.get(0).matches("id|fk")
                ? new FieldName(words.subList(1, words.size()), "id")
                : new FieldName(words, "");
    }

    /** The words of a path, without the segments that formats such as JSON:API put around every field. */
    static List<String> words(String path) {
        return Stream.of(path.split("\\."))
                .filter(segment ->
                        !FILLER.matcher(segment.replaceFirst("^_", "")).matches())
                .flatMap(segment -> NameWords.of(segment).stream())
                .toList();
    }

    static String camelCase(List<String> words) {
        return IntStream.range(0, words.size())
                .mapToObj(i -> i == 0
                        ? words.get(i)
                        : words.get(i).substring(0, 1).toUpperCase(Locale.ROOT)
                                + words.get(i).substring(1))
                .collect(Collectors.joining());
    }

    /** Whether the suffix means the id of the target, whatever that is called there. */
    boolean meansId() {
        return ID_SUFFIX.matcher(suffix).matches();
    }

    /**
     * How well it fits a resource.
     *
     * @param scalarNumber whether the field holds one number, which may as well be a count
     */
    Fit fit(LearnedResource holder, LearnedResource target, boolean scalarNumber) {
        if (noun.isEmpty()) {
            return Fit.NONE;
        }
        String last = noun.get(noun.size() - 1);
        boolean plainNumber = scalarNumber && suffix.isEmpty();
        if (plainNumber
                && (!NameWords.singular(last).equals(last)
                        || noun.stream().anyMatch(word -> QUANTITY.matcher(word).matches()))) {
            return Fit.NONE;
        }
        Fit fit = byWords(holder, target);
        boolean unsure = noun.stream().anyMatch(word -> FOREIGN.matcher(word).matches())
                || (plainNumber && (fit == Fit.ROLE || MEASURE.matcher(last).matches()));
        return unsure && fit != Fit.NONE ? Fit.WEAK : fit;
    }

    private Fit byWords(LearnedResource holder, LearnedResource target) {
        String stem = NameWords.stem(noun);
        String own = NameWords.stem(Inventory.noun(holder.address));
        String wanted = NameWords.stem(Inventory.noun(target.address));
        if (isSameNoun(stem, wanted) || isSameNoun(stem, NameWords.stem(target.name))) {
            return Fit.EXACT;
        }
        if (stem.equals("parent") && holder == target) {
            return Fit.EXACT;
        }
        boolean endsInName = IntStream.range(1, noun.size())
                .anyMatch(from -> isSameNoun(NameWords.stem(noun.subList(from, noun.size())), wanted));
        if (endsInName || wanted.equals(own + stem)) {
            return Fit.ROLE;
        }
        boolean related = NameWords.last(Inventory.noun(target.address)).equals(stem)
                || (PERSON_ROLE.matcher(stem).matches()
                        && PEOPLE.matcher(wanted).matches());
        return related ? Fit.WEAK : Fit.NONE;
    }

    /** Stemming cannot know every plural, so {@code warehouse}, {@code hero} and {@code campus} are given some slack. */
    private static boolean isSameNoun(String field, String list) {
        return field.equals(list)
                || list.equals(field + "e")
                || list.equals(field + "se")
                || field.equals(list + "e")
                || list.equals(field.replaceFirst("ie$", "y"))
                || list.equals(field.replaceFirst("fe?$", "ve"));
    }
}
