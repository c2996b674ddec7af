package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells lists, indexes and single rows apart, and finds the fields of rows. */
final class ResponseShapes {
    static final String HAL_ITEMS = "_embedded.*";

    private static final Pattern ROWS = Pattern.compile(
            "data|item|result|value|content|record|row|entry|element|list|hit|object|member|doc|resource|payload");
    private static final Pattern NOT_ROWS =
            Pattern.compile("link|error|warning|included|facet|aggregation|sort|message|filter|column|context");
    private static final Pattern PLAIN_NAME =
            Pattern.compile("(?!(.*\\d){4})[\\p{L}_@$][\\p{L}\\p{N}_$:-]*|@odata\\.\\w+");
    private static final int MAX_DEPTH = 4;
    /** An object with more members than this is taken for a map whose names are data. */
    private static final int MAX_MEMBERS = 150;

    private ResponseShapes() {}

    /** The path of a list's rows; empty if the response is no list. */
    static Optional<String> items(Observation response) {
        Json body = response.json();
        if (body.isArray()) {
            return holdsRows(body) ? Optional.of(".") : Optional.empty();
        }
        if (isServiceDocument(body)) {
            return Optional.empty();
        }
        String noun = NameWords.stem(response.address().lastSegment());
        Map<String, Json> arrays = new LinkedHashMap<>(ResponseHints.members(body));
        arrays.entrySet()
                .removeIf(member -> !member.getValue().isArray()
                        || !holdsRows(member.getValue())
                        || !isPlainPath(member.getKey())
                        || (NOT_ROWS.matcher(NameWords.last(member.getKey())).matches()
                                && !NameWords.stem(member.getValue().name()).equals(noun)));
        boolean identified =
                body.children().stream().anyMatch(member -> member.name().matches("_?id"));
        boolean embeds = !identified && arrays.keySet().stream().anyMatch(path -> path.matches("_embedded\\.[^.]+"));
        if (embeds || (JsonPath.of("page.totalElements").get(body) != null && body.get("_links") != null)) {
            return Optional.of(HAL_ITEMS);
        }
        Predicate<Json> named = array -> NameWords.stem(array.name()).equals(noun)
                || ROWS.matcher(NameWords.last(array.name())).matches();
        return arrays.entrySet().stream()
                .filter(array -> named.test(array.getValue())
                        || (!identified && !array.getValue().children().isEmpty()))
                .min(Comparator.comparing((Map.Entry<String, Json> array) -> !named.test(array.getValue()))
                        .thenComparing(array -> -array.getValue().children().size()))
                .map(Map.Entry::getKey);
    }

    private static boolean holdsRows(Json array) {
        return array.children().stream().allMatch(row -> row.isObject() || row.isNull());
    }

    /** An OData service's root has the form of a list, whose rows name its entity sets. */
    private static boolean isServiceDocument(Json body) {
        List<Json> sets = JsonPath.of("value").all(body);
        return !sets.isEmpty()
                && JsonPath.of("@odata.context").all(body).stream()
                        .anyMatch(url -> !url.text().contains("#"))
                && sets.stream().allMatch(set -> set.get("url") != null);
    }

    /** The addresses that an index links to, without their queries. */
    static List<Address> links(Observation index) {
        Json body = index.json();
        Stream<String> urls = isServiceDocument(body)
                ? JsonPath.of("value.url").all(body).stream()
                        .map(set -> index.address().base() + "/" + set.text())
                : fields(List.of(body)).stream()
                        .flatMap(path -> JsonPath.of(path).all(body).stream())
                        .map(Json::text)
                        .filter(ResponseShapes::isUrl);
        return urls.map(url -> ServiceUrls.withoutQueryTemplate(url).replaceFirst("\\{/\\w+}$", ""))
                .filter(url -> !url.contains("{"))
                .map(index.address()::resolve)
                .filter(Objects::nonNull)
                .map(Address::withoutQuery)
                .distinct()
                .toList();
    }

    static boolean isUrl(String text) {
        return text.matches("(?i)(https?://|/)\\S+");
    }

    /** The paths at which these rows hold strings or numbers, in arrays too. */
    static List<String> fields(List<Json> rows) {
        Set<String> paths = new LinkedHashSet<>();
        rows.forEach(row -> collect(row, "", 0, paths));
        return List.copyOf(paths);
    }

    private static void collect(Json value, String path, int depth, Set<String> paths) {
        if (value.isString() || value.isNumber()) {
            if (!path.isEmpty()) {
                paths.add(path);
            }
        } else if (value.isArray()) {
            value.children().stream()
                    .filter(element -> !element.isArray())
                    .forEach(element -> collect(element, path, depth, paths));
        } else if (depth < MAX_DEPTH && value.children().size() <= MAX_MEMBERS) {
            value.children().stream()
                    .filter(member -> isPlainName(member.name()))
                    .forEach(member -> collect(
                            member, path.isEmpty() ? member.name() : path + "." + member.name(), depth + 1, paths));
        }
    }

    static boolean isPlainPath(String path) {
        return Stream.of(path.split("\\.")).allMatch(ResponseShapes::isPlainName);
    }

    /** Whether a member's name can be written in a path, and does not look like data, as an id or an address does. */
    private static boolean isPlainName(String name) {
        return PLAIN_NAME.matcher(name).matches();
    }
}
