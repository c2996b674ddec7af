package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The prose that a document has for a field, read for what it says about the field's values. */
final class Description {
    private static final int MAX_LENGTH = 400;
    private static final String ID = "(?:id|identifier|uuid|guid)s?";
    private static final Pattern MARKUP = Pattern.compile("<[^<>]*>|(?<=])\\([^()]*\\)");
    private static final Pattern SAYS_ID = Pattern.compile("\\b" + ID + "\\b");
    /** Words that may lead up to "ID" without making it another kind of ID, as "tax" or "external" would. */
    private static final String LEAD = "(?:(?:the|an?|this|is|unique|optional|internal|numeric|integer|string|database"
            + "|list|array|set|of|comma|separated|delimited|containing|specifying|\\S+ generated) )*+";

    private static final Pattern ID_OF = Pattern.compile(
            LEAD + "(?:" + ID + " (?:of|for)|(?:reference|foreign key) to) (?:(?:the|an?|all|any|each) )*(.*)");
    private static final Pattern NOUN_ID = Pattern.compile(LEAD + "((?:\\S+ ){1,3}?)" + ID + "\\b(?! of ).*");
    private static final Pattern ENDS_NOUN = Pattern.compile(
            "that|which|who|whom|whose|this|these|the|an?|to|for|in|on|at|by|of|with|within|from|where|when|if|is|was|are"
                    + "|being|has|have|you|it|as|under|responsible|object|record|resource|entity");
    private static final Pattern FOREIGN = Pattern.compile(
            "\\b(?:(?:external|another|other|your|your own|remote) (?:system|service|application|database)|third party)");

    /** Its first sentence as lower-case words with one space between them. */
    private final String sentence;

    private final String whole;

    Description(String text) {
        String plain = MARKUP.matcher(text.substring(0, Math.min(MAX_LENGTH, text.length())))
                .replaceAll(" ");
        sentence = String.join(" ", NameWords.of(plain.strip().replaceFirst("(?s)(\\.\\s|[,;(]).*", "")));
        whole = String.join(" ", NameWords.of(plain));
    }

    /** Whether it calls the value an ID. */
    boolean saysId() {
        return SAYS_ID.matcher(sentence).find() || ID_OF.matcher(sentence).matches();
    }

    /** Whether it calls the value a name, a count or an amount. */
    boolean saysOtherwise() {
        return !saysId() && sentence.matches(".*\\b(name|number of|count|amount|total|how many|cents|url|text)\\b.*");
    }

    /** Whether it says that the value belongs to another system. */
    boolean saysForeign() {
        return FOREIGN.matcher(whole).find();
    }

    boolean mentions(String word) {
        return (" " + whole + " ").contains(" " + word + " ");
    }

    /** Returns what it calls the value an ID of: {@code sales order} for "The ID of the sales order that was paid". */
    List<String> subject() {
        Matcher idOf = ID_OF.matcher(sentence);
        if (!idOf.matches()) {
            Matcher nounId = NOUN_ID.matcher(sentence);
            List<String> words = nounId.matches() ? NameWords.of(nounId.group(1)) : List.of();
            return words.stream().anyMatch(ENDS_NOUN.asMatchPredicate()) ? List.of() : words;
        }
        List<String> noun = new ArrayList<>();
        for (String word : NameWords.of(idOf.group(1))) {
            if (word.equals("s")) {
                // In "the order's customer", the subject follows the possessive.
                noun.clear();
            } else if (word.matches("or|and")) {
                return List.of();
            } else if (ENDS_NOUN.matcher(word).matches() || (!noun.isEmpty() && word.matches(".{3,}(ed|ing)"))) {
                break;
            } else {
                noun.add(word);
            }
        }
        return noun;
    }
}
