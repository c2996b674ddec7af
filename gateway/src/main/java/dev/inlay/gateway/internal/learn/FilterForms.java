package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Lists the conventions by which services filter a list by the keys of a field. */
final class FilterForms {
    /**
     * One way to ask.
     *
     * @param form the convention, whatever the field
     */
    record Candidate(String form, LearnedLookup lookup) {}

    /** In each form, {@code %s} is the parameter's name. */
    private static final List<String> RARE = List.of(
            "?%s_in={keys}",
            "?%s[in]={keys}",
            "?%s.in={keys}",
            "?%s:in={keys}",
            "{?%s[$in][]*}",
            "?filter[%s][_in]={keys}",
            "{?filters[%s][$in][]*}",
            "?filter=%s||$in||{keys}");

    private static final String ODATA = "?$filter=%s in ({keys})";

    private final String list;
    private final String field;
    private final List<Candidate> candidates = new ArrayList<>();

    private FilterForms(String list, String field) {
        this.list = list;
        this.field = field;
    }

    /** The usual conventions for a field, whose name a service may also shorten or put in the plural. */
    static List<Candidate> usual(Address list, String field, Collection<String> recordedNames) {
        FilterForms forms = new FilterForms(list.path(), field);
        FieldName name = FieldName.of(field);
        boolean camel = field.matches(".*\\p{Ll}\\p{Lu}.*");
        List<String> words = new ArrayList<>(name.noun());
        String bare = words.isEmpty() ? field : spell(words, camel);
        if (!words.isEmpty()) {
            words.add(NameWords.singular(words.remove(words.size() - 1)));
        }
        words.add(name.suffix().isEmpty() ? "id" : name.suffix());
        String singular = spell(words, camel);
        String plural = singular + "s";
        List<String> names = new ArrayList<>(List.of(plural, field, singular, bare));
        recordedNames.stream().filter(recorded -> isNamedAfter(recorded, field)).forEach(names::add);
        for (String each : names) {
            String role = each.equals(plural) ? "plural " : each.equals(field) ? "" : "other ";
            forms.add(role, "?%s={keys}", each);
            forms.add(role, "{?%s*}", each);
            forms.candidates.add(new Candidate(
                    role + "pipes", new LearnedLookup(list.path() + "?" + each + "={keys}").with("join", "|")));
        }
        forms.add("", "?%s__in={keys}", field);
        forms.add("plural ", "{?%s[]*}", plural);
        forms.add("", "{?%s[]*}", field);
        forms.add("", "?filter[%s]={keys}", field);
        forms.add("", "?%s=in.({keys})", field);
        forms.add("other ", "?%s__in={keys}", bare);
        forms.add("other ", "?filter[%s]={keys}", bare);
        return forms.candidates;
    }

    static List<Candidate> rare(Address list, String field) {
        FilterForms forms = new FilterForms(list.path(), field);
        forms.add("", ODATA, field);
        forms.candidates.add(new Candidate(
                "quoted " + ODATA, new LearnedLookup(list.path() + ODATA.replace("%s", field)).with("quote", "'")));
        RARE.forEach(form -> forms.add("", form, field));
        return forms.candidates;
    }

    /** Whether a parameter's name has the field's words, as {@code filter[customer]} has those of {@code customer_id}. */
    static boolean isNamedAfter(String parameter, String field) {
        FieldName name = FieldName.of(field);
        List<String> words = NameWords.of(parameter).stream()
                .filter(word -> !word.matches("filters?|in"))
                .toList();
        FieldName given = FieldName.of(String.join("_", words));
        return parameter.matches("[\\w$.\\[\\]-]+")
                && NameWords.stem(given.noun()).equals(NameWords.stem(name.noun()))
                && (!name.noun().isEmpty() || given.suffix().equals(name.suffix()));
    }

    private static String spell(List<String> words, boolean camel) {
        return camel ? FieldName.camelCase(words) : String.join("_", words);
    }

    private void add(String role, String form, String name) {
        // A template's variable cannot hold a colon.
        if (!form.startsWith("{") || !(field + name).contains(":")) {
            candidates.add(new Candidate(role + form, new LearnedLookup(list + form.replace("%s", name))));
        }
    }
}
