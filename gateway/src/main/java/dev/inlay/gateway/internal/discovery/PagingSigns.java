package dev.inlay.gateway.internal.discovery;

import dev.inlay.internal.paging.Total;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Searches a page of a list for the usual signs of a next page and of a total. */
public record PagingSigns(MultiMap headers, Json body) {
    private static final Pattern NEXT_PAGE = Pattern.compile(
            "(?i)(.*[._])?(next[_-]?(page|link|url|uri|cursor|token|page[_-]?(token|url))?(\\.(href|ur[il]))?|continuation.*|cursor)");
    private static final Pattern NEXT_HEADER =
            Pattern.compile("(?i)(.*-)?(next-?(page|cursor|token|page-?token)|continu.*|cursor)");
    private static final Pattern MORE = Pattern.compile("(?i)(.*\\.)?has[_-]?(more|next[_-]?(page)?)");
    private static final Pattern TOTAL =
            Pattern.compile("(?i)(.*\\.)?(count|total[_-]?(count|items|elements|results|rows|records|size)?)");
    private static final Pattern TOTAL_HEADER = Pattern.compile("(?i)(.*-)?total(-?(count|items|results|records))?");

    /** Where a page has a count of its list's rows, and the value of {@code total} that would read it. */
    public record Count(String place, String setting, long count) {}

    /**
     * The next page's link in an array of links.
     *
     * @param path the path of each link's URL
     * @param relation the member of a link that says which one is the next
     */
    public record ArrayLink(String array, String path, String relation, String url) {
        /** The value of {@code next} that would follow it. */
        public String setting() {
            return "{url: " + YamlQuoting.value(path) + ", when: {" + YamlQuoting.key(relation) + ": next}}";
        }
    }

    /** The member that says whether more pages follow. */
    public Optional<Map.Entry<String, Json>> flag() {
        return members()
                .filter(member -> MORE.matcher(member.getKey()).matches()
                        && member.getValue().isBoolean())
                .findFirst();
    }

    /** The headers and members that are named like a total, and hold a count. */
    public List<Count> counts() {
        Stream<Count> inHeaders = headers.names().stream()
                .filter(name -> TOTAL_HEADER.matcher(name).matches())
                .map(name -> new Count(name, "{header: " + name + "}", new Total(null, name, true).in(headers, body)));
        Stream<Count> inBody = members()
                .map(Map.Entry::getKey)
                .filter(path -> TOTAL.matcher(path).matches())
                .map(path -> new Count(path, path, new Total(JsonPath.of(path), null, true).in(headers, body)));
        return Stream.concat(inHeaders, inBody)
                .filter(found -> found.count != Total.UNKNOWN)
                .toList();
    }

    /** The members that hold the next page's URL or cursor. */
    public List<Map.Entry<String, Json>> nextMembers() {
        return members()
                .filter(member -> NEXT_PAGE.matcher(member.getKey()).matches()
                        && Key.of(member.getValue()) != null
                        && !member.getValue().text().matches("|0|false|true"))
                .toList();
    }

    /** Whether the value of such a member is a URL, and so no cursor. */
    public static boolean isUrl(Json value) {
        return value.text().matches("(?s)(https?://|[/?]).*");
    }

    /** The header that holds the next page's cursor. */
    public Optional<Map.Entry<String, String>> nextHeader() {
        return headers.entries().stream()
                .filter(header -> NEXT_HEADER.matcher(header.getKey()).matches()
                        && !header.getValue().isEmpty())
                .findFirst();
    }

    /** FHIR and Atom-like formats have an array of links, each with its relation. */
    public Optional<ArrayLink> nextInArray() {
        return members()
                .filter(member -> member.getValue().isArray() && member.getKey().matches("(?i)(.*[._])?links?"))
                .flatMap(array ->
                        array.getValue().children().stream().flatMap(link -> inLink(array.getKey(), link).stream()))
                .findFirst();
    }

    private static Optional<ArrayLink> inLink(String array, Json link) {
        List<Json> members = link.isObject() ? link.children() : List.of();
        Optional<Json> url = members.stream()
                .filter(member -> member.name().matches("ur[il]|href"))
                .findFirst();
        return members.stream()
                .filter(member -> member.text().equals("next"))
                .findFirst()
                .flatMap(relation -> url.map(
                        found -> new ArrayLink(array, array + "." + found.name(), relation.name(), found.text())));
    }

    private Stream<Map.Entry<String, Json>> members() {
        return ResponseHints.members(body).entrySet().stream();
    }
}
