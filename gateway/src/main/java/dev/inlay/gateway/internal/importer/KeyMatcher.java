package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.NameWords;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the resource whose key a string or a number holds, from the field's type, name, description and filters. */
final class KeyMatcher {
    private static final Pattern NATURAL_KEY = Pattern.compile("slug|key|code|number|name|username|login");
    private static final Pattern RUN_TOGETHER = Pattern.compile("(.{3,}?)((?:uu|gu)?ids?)");
    private static final Pattern QUANTITY = Pattern.compile(
            "price|cost|amount|quantity|discount|tax|fee|credit|balance|rate|rating|score|size|version|page|limit|order"
                    + "|position|level|time|duration|stock|unit|payment|charge|refund|deposit|budget|tip|weight|port");
    /** A string under such a name is mostly the thing itself, or its label. */
    private static final Pattern TEXT = Pattern.compile(
            "email|phone|address|note|comment|message|content|label|tag|keyword|file|image|language|currency|country"
                    + "|region|state|status|type|category|source|location|version|token|key|domain|event|action|session");
    /** A URL under such a name leads to content, not to an entity. */
    private static final Pattern CONTENT =
            Pattern.compile("file|image|logo|avatar|photo|video|document|attachment|link");

    private final List<DraftResource> targets;
    private final NameMatcher names;
    private final Map<OpenApiDocument, Boolean> bareStyles = new HashMap<>();

    KeyMatcher(List<DraftResource> targets, NameMatcher names) {
        this.targets = targets;
        this.names = names;
    }

    /** The kind of key that a field's name says it holds, such as {@code id} or {@code code}; empty if it says none. */
    String kind(String name) {
        List<String> words = words(name);
        return words.size() < 2
                ? ""
                : words.stream()
                        .map(NameWords::singular)
                        .filter(NameWords::isId)
                        .reduce((first, second) -> second)
                        .orElse(NATURAL_KEY.matcher(NameWords.last(name)).matches() ? NameWords.last(name) : "");
    }

    /** The words of a name, even of one that runs them together, as customerid does. */
    private List<String> words(String name) {
        List<String> words = NameWords.of(name).stream()
                .map(word -> word.matches("idfk|fkid") ? "id" : word)
                .toList();
        Matcher joined = RUN_TOGETHER.matcher(String.join(" ", words));
        return joined.matches() && !names.named(NameWords.stem(joined.group(1))).isEmpty()
                ? NameWords.of(joined.group(1) + " " + joined.group(2))
                : words;
    }

    Optional<Match> match(RowField field) {
        if (!mayHoldKeys(field)) {
            return Optional.empty();
        }
        return byType(field).or(() -> byKeyName(field)).or(() -> byBareName(field));
    }

    private static boolean mayHoldKeys(RowField field) {
        return field.value().allowedValues().isEmpty()
                && !field.value().text("format").matches("date.*|email|binary|byte|.*time");
    }

    /** Whether nothing about a field speaks against its holding a key, if others of its name do. */
    static boolean mayFollowPrecedent(RowField field) {
        return mayHoldKeys(field)
                && field.value().isKey()
                && !field.value().isDecimal()
                && field.value().text("format").matches("|int.*")
                && !field.description().saysOtherwise()
                && !hasIdBeside(field);
    }

    /** Matches a field that holds an entity's URL, as Django REST Framework's hyperlinked fields do. */
    Optional<Match> matchUrl(RowField field) {
        List<String> noun = NameWords.of(field.name());
        return CONTENT.matcher(NameWords.last(field.name())).matches()
                ? Optional.empty()
                : names.match(field, noun, target -> target.api == field.holder().api && target.get != null)
                        .filter(match -> names.isPlain(noun, match.targets().get(0)));
    }

    /** Matches a value that has the named schema or the pattern of a resource's id. */
    private Optional<Match> byType(RowField field) {
        MergedSchema value = field.value();
        List<DraftResource> typed = targets.stream()
                .filter(target -> target.idSchema() != null && value.isSame(target.idSchema()))
                // A schema such as Uuid is the type of many things.
                .filter(target -> target.stems.stream().anyMatch(NameWords.stem(value.name())::startsWith))
                .toList();
        String pattern = value.text("pattern");
        return Match.of(typed, field.name() + " is a $ref to " + value.name() + ", the type of its id", "")
                .or(() -> Match.of(
                        targets.stream()
                                .filter(target -> target.idPattern != null
                                        && IdPatternDrafter.of(target).equals(pattern))
                                .toList(),
                        field.name() + " has the pattern of its id",
                        ""));
    }

    /** Matches a name that says what it holds, such as owner_id, idCustomer or currency_code. */
    private Optional<Match> byKeyName(RowField field) {
        String kind = kind(field.name());
        List<String> noun = new ArrayList<>(words(field.name()));
        if (kind.isEmpty()) {
            return Optional.empty();
        }
        int at = noun.stream().map(NameWords::singular).toList().lastIndexOf(kind);
        noun.subList(at, at == 0 ? 1 : noun.size()).clear();
        if (field.value().type().equals("string")
                && NameWords.stem(noun).matches("tax|vat")
                && !field.value().isUuid()) {
            // A tax ID is a taxpayer's number, even where there are /taxes.
            return Optional.empty();
        }
        return names.match(field, noun, target -> !target.keyOfKind(kind).isEmpty())
                // Many things have a name or a number, so only a resource's own name makes one a key.
                .filter(match -> NameWords.isId(kind)
                        || (names.isPlain(noun, match.targets().get(0))
                                && match.targets().get(0).stems.stream()
                                        .anyMatch(stem -> stem.endsWith(NameWords.last(String.join(" ", noun))))));
    }

    /** Matches a name such as customer, which needs more evidence that it holds a key and not a label or a count. */
    private Optional<Match> byBareName(RowField field) {
        String last = NameWords.last(field.name());
        List<String> words = NameWords.of(field.name());
        List<String> noun = words.size() > 1 && last.matches("ref|reference|key|fk|identifier")
                ? words.subList(0, words.size() - 1)
                : words;
        boolean counts = !field.schema().isArray() && !words.isEmpty() && !last.equals(words.get(words.size() - 1));
        if (counts
                || NameWords.isId(last)
                || last.matches("slug|code|number|name")
                || field.value().isDecimal()
                || hasIdBeside(field)
                || field.description().saysOtherwise()) {
            return Optional.empty();
        }
        boolean saysId = field.description().saysId() || field.value().isUuid();
        return names.match(
                        field,
                        noun,
                        target -> saysId || target.hasIdOfType(field.value().type()))
                .filter(match -> saysId || names.isPlain(noun, match.targets().get(0)))
                .flatMap(match -> saysId ? Optional.of(match) : confirmed(field, noun, match));
    }

    /** Beside an org_id, an org is a label. */
    private static boolean hasIdBeside(RowField field) {
        String id = NameWords.stem(field.name()) + "id";
        return field.owner().fields().keySet().stream().map(NameWords::stem).anyMatch(id::equals);
    }

    /** Whether a document mostly writes {@code customer} where others write {@code customer_id}. */
    private boolean hasBareStyle(OpenApiDocument api) {
        int bare = 0;
        int marked = 0;
        for (RowField field : targets.stream()
                .filter(target -> target.api == api)
                .flatMap(RowField::of)
                .toList()) {
            String stem = NameWords.stem(field.name());
            if (field.value().isKey() && !field.name().equals(field.holder().id)) {
                bare += names.named(stem).isEmpty() || TEXT.matcher(stem).matches() ? 0 : 1;
                marked += NameWords.isId(kind(field.name()))
                                && !names.named(stem.replaceFirst("(uu|gu)?id$", ""))
                                        .isEmpty()
                        ? 1
                        : 0;
            }
        }
        return bare > 2 * marked + 2;
    }

    /** Whether a string that is named after a resource holds its key, and not a label. */
    private boolean isKeyText(RowField field, List<String> noun, DraftResource target, String filter) {
        MergedSchema id = target.idSchema();
        boolean exact = target.stems.contains(NameWords.stem(noun));
        if (!noun.equals(NameWords.of(field.name())) || id == null) {
            return false;
        }
        if (exact && NameWords.last(filter).equals("in")) {
            return true;
        }
        String example = field.value().text("example");
        if (!example.isEmpty() && example.equals(id.text("example"))) {
            return true;
        }
        boolean natural = !field.isNested() && !NameWords.isId(NameWords.last(target.id));
        return !id.isUuid()
                && ((exact && (natural || !filter.isEmpty() || noun.size() > 1))
                        || (!TEXT.matcher(NameWords.last(field.name())).matches()
                                && bareStyles.computeIfAbsent(field.holder().api, this::hasBareStyle)));
    }

    private Optional<Match> confirmed(RowField field, List<String> noun, Match match) {
        DraftResource target = match.targets().get(0);
        String filter = field.isNested() ? "" : FindDetector.filterOn(field.holder(), field.name());
        boolean sure = field.value().type().equals("integer")
                ? !QUANTITY.matcher(NameWords.last(field.name())).matches()
                        || (target.stems.contains(NameWords.stem(noun)) && !filter.isEmpty())
                : isKeyText(field, noun, target, filter);
        if (sure) {
            return Optional.of(new Match(
                    match.targets(),
                    match.evidence() + (filter.isEmpty() ? ", with the type of its id" : ", and the filter " + filter),
                    match.doubt()));
        }
        return match.doubt().isEmpty()
                ? Optional.of(match.doubting("it does not say that it holds an ID"))
                : Optional.empty();
    }
}
