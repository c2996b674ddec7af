package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Infers a list's {@code total} and {@code next} from the fields of its response and the parameters that it takes. */
final class PagingDetector {
    private static final String NO_PAGING = " shows no paging";
    private static final Pattern TOTAL = Pattern.compile(
            "(meta|metadata|page|pagination|paging|odata|hydra)*(count|total|total(count|element|item|result|size|record|entry))");
    private static final Pattern COUNTS_PAGES = Pattern.compile("(?i).*page(s?[._-]?count|s[._-]?total|[_-]?total)");
    private static final Pattern DESCRIBES_PAGE = Pattern.compile(
            "(?is).*\\b((number|count|amount) of (\\w+ )?pages|total pages|(in|on) (this|the current) (page|response)).*");
    private static final Pattern MORE = Pattern.compile("(meta|pagination|paging|pageinfo)?ha(more|next|nextpage)");
    private static final Pattern AFTER_ROW = Pattern.compile("start(ing)?after(id)?|afterid");
    private static final Pattern NEXT_URL =
            Pattern.compile(".*next(page)?(url|uri|link|href)|(.*link|paging|hydraviewhydra)next(href)?");
    private static final Pattern NEXT = Pattern.compile(".*next(page)?");
    private static final Pattern CURSOR = Pattern.compile(
            ".*(cursor|next(page)?(token|marker|offset)|continuation(token)?|after|lastid)|next(page)?");
    private static final Pattern CURSOR_PARAMETER =
            Pattern.compile("(next|start)?(page)?(cursor|token|marker|after)|continuation(token)?|startingafter");
    private static final Pattern PAGING_PARAMETER = Pattern.compile("page|offset|cursor|limit|perpage");

    private PagingDetector() {}

    static boolean isPaged(Endpoint endpoint) {
        return parameter(endpoint, PAGING_PARAMETER).isPresent();
    }

    /** The field that counts the list's rows, and not its pages or the rows of one page. */
    static Optional<Guess> total(Endpoint endpoint, Map<String, MergedSchema> fields) {
        Map<String, MergedSchema> counts = new LinkedHashMap<>(fields);
        counts.entrySet()
                .removeIf(field -> COUNTS_PAGES.matcher(field.getKey()).matches()
                        || DESCRIBES_PAGE
                                .matcher(field.getValue().text("description"))
                                .matches());
        return field(counts, TOTAL, "integer")
                .map(path -> new Guess(YamlQuoting.value(path), endpoint + " has this number beside its rows"));
    }

    /** The value of {@code next}. {@code fields} are those of the response, by their dotted paths. */
    static Guess next(Endpoint endpoint, Map<String, MergedSchema> fields, MergedSchema row) {
        if (fields.containsKey("_embedded") && endpoint.responseSchema.hasOpenLinks()) {
            return new Guess("_links.next.href", endpoint + " answers with a HAL page");
        }
        String more = field(fields, MORE, "boolean")
                .map(path -> ", while: " + YamlQuoting.value(path))
                .orElse("");
        Optional<Parameter> token = parameter(endpoint, CURSOR_PARAMETER);
        Optional<String> url = field(fields, NEXT_URL, "string")
                .or(() -> field(fields, NEXT, "string")
                        .filter(path -> token.isEmpty() || isUrl(requireNonNull(fields.get(path)))));
        if (url.isPresent()) {
            return new Guess(YamlQuoting.value(url.get()), endpoint + " has the next page's URL there");
        }
        Optional<String> cursor = field(fields, CURSOR, "string");
        Optional<Parameter> page = parameter(endpoint, Pattern.compile("page(number|no|num|index)?"));
        Optional<Parameter> takesCursor =
                token.or(() -> page.filter(each -> each.schema().type().equals("string")));
        if (cursor.isPresent() && takesCursor.isPresent()) {
            return new Guess(
                    "{cursor: " + YamlQuoting.value(cursor.get()) + ", param: "
                            + YamlQuoting.value(takesCursor.get().name()) + more + "}",
                    endpoint + " answers with a cursor, and takes one");
        }
        if (endpoint.response.get("headers").keys().stream().anyMatch("Link"::equalsIgnoreCase)) {
            return new Guess("next", endpoint + " pages by a Link header, which needs no setting");
        }
        Optional<Parameter> after = parameter(endpoint, AFTER_ROW)
                .or(() -> parameter(endpoint, Pattern.compile("after"))
                        .filter(each -> each.description().matches("(?s).*\\b(object|row|item|record) ID\\b.*")));
        String id = PathKey.ownId(row, endpoint.noun());
        if (after.isPresent() && !id.isEmpty()) {
            return new Guess(
                    "{after: " + YamlQuoting.value(id) + ", param: "
                            + YamlQuoting.value(after.get().name()) + more + "}",
                    endpoint + " takes the ID of the last row");
        }
        if (page.isPresent()) {
            MergedSchema schema = page.get().schema();
            boolean fromZero =
                    (schema.text("default").isEmpty() ? schema.text("minimum") : schema.text("default")).equals("0");
            return new Guess(
                    "{page: " + YamlQuoting.value(page.get().name()) + (fromZero ? ", first: 0}" : "}"),
                    endpoint + " takes a page number");
        }
        return parameter(endpoint, Pattern.compile("(page)?offset|skip|start(at|index)"))
                .filter(offset -> !offset.schema().type().equals("string"))
                .map(offset ->
                        new Guess("{offset: " + YamlQuoting.value(offset.name()) + "}", endpoint + " takes an offset"))
                .orElse(new Guess("next", endpoint + NO_PAGING));
    }

    /** Returns a doubt if the list takes a cursor that its response does not seem to give, or else an empty string. */
    static String doubt(Endpoint endpoint, Guess next) {
        return parameter(endpoint, CURSOR_PARAMETER)
                .filter(cursor -> next.evidence().endsWith(NO_PAGING))
                .map(cursor -> "it pages by " + cursor.name() + ", and no field is known to hold that; see 'next'")
                .orElse("");
    }

    private static boolean isUrl(MergedSchema field) {
        return field.text("format").matches("ur[il].*")
                || field.text("example").matches("(?s)(http|/).*")
                || field.text("description").matches("(?is).*\\b(url|link)\\b.*");
    }

    private static Optional<String> field(Map<String, MergedSchema> fields, Pattern stem, String type) {
        return fields.entrySet().stream()
                .filter(field -> field.getValue().type().equals(type))
                .map(Map.Entry::getKey)
                .filter(path -> stem.matcher(NameWords.stem(path)).matches()
                        && !NameWords.stem(path).matches(".*(prev|before|start).*"))
                .min(Comparator.comparing((String path) -> !NameWords.stem(path).matches(".*(next|total).*")));
    }

    private static Optional<Parameter> parameter(Endpoint endpoint, Pattern stem) {
        return endpoint.query.stream()
                .filter(parameter ->
                        stem.matcher(NameWords.stem(parameter.name())).matches())
                .findFirst();
    }
}
