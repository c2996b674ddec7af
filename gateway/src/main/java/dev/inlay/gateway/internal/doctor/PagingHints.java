package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.Total;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Searches a page for the usual signs of a next page and of a total, so that the doctor can suggest their settings. */
final class PagingHints {
    private static final Pattern NEXT_PAGE = Pattern.compile(
            "(?i)(.*[._])?(next[_-]?(page|link|url|uri|cursor|token|page[_-]?(token|url))?(\\.(href|ur[il]))?|continuation.*|cursor)");
    private static final Pattern NEXT_HEADER =
            Pattern.compile("(?i)(.*-)?(next-?(page|cursor|token|page-?token)|continu.*|cursor)");
    private static final Pattern MORE = Pattern.compile("(?i)(.*\\.)?has[_-]?(more|next[_-]?(page)?)");
    private static final Pattern TOTAL =
            Pattern.compile("(?i)(.*\\.)?(count|total[_-]?(count|items|elements|results|rows|records|size)?)");
    private static final Pattern TOTAL_HEADER = Pattern.compile("(?i)(.*-)?total(-?(count|items|results|records))?");

    /** Where a page shows that it is not the last one, and the setting that would follow it. */
    record Hint(String place, String advice) {}

    /** Where a page has a count of its list's rows, and the value of {@code total} that would read it. */
    record TotalHint(String place, String setting, long count) {}

    private PagingHints() {}

    static Optional<Hint> nextPage(ListPage page) {
        Optional<Map.Entry<String, Json>> flag = flag(page);
        if (flag.isPresent() && flag.get().getValue().text().equals("false")) {
            return Optional.empty();
        }
        String more = flag.map(found -> ", while: " + found.getKey()).orElse("");
        return inBody(page, more)
                .or(() -> inLinks(page))
                .or(() -> inHeader(page, more))
                .or(() -> flag.map(found -> afterLastRow(page, found.getKey())));
    }

    /** The member that says whether more pages follow. */
    static Optional<Map.Entry<String, Json>> flag(ListPage page) {
        return members(page)
                .filter(member -> MORE.matcher(member.getKey()).matches()
                        && member.getValue().isBoolean())
                .findFirst();
    }

    static Optional<TotalHint> total(ListPage page) {
        Stream<TotalHint> inHeaders = page.headers().names().stream()
                .filter(name -> TOTAL_HEADER.matcher(name).matches())
                .map(name -> new TotalHint(name, "{header: " + name + "}", count(new Total(null, name, true), page)));
        Stream<TotalHint> inBody = members(page)
                .map(Map.Entry::getKey)
                .filter(path -> TOTAL.matcher(path).matches())
                .map(path -> new TotalHint(path, path, count(new Total(JsonPath.of(path), null, true), page)));
        return Stream.concat(inHeaders, inBody)
                .filter(hint -> hint.count != Total.UNKNOWN)
                .findFirst();
    }

    private static long count(Total total, ListPage page) {
        return total.in(page.headers(), page.body());
    }

    private static Optional<Hint> inBody(ListPage page, String more) {
        return members(page)
                .filter(member -> NEXT_PAGE.matcher(member.getKey()).matches()
                        && Key.of(member.getValue()) != null
                        && !member.getValue().text().matches("|0|false|true"))
                .findFirst()
                .map(member -> new Hint(
                        member.getKey(),
                        member.getValue().text().matches("(?s)(https?://|[/?]).*")
                                ? "set 'next: " + member.getKey() + "'"
                                : withParameter(page, "cursor: " + member.getKey(), more)));
    }

    /** FHIR and Atom-like formats have an array of links, each with its relation. */
    private static Optional<Hint> inLinks(ListPage page) {
        return members(page)
                .filter(member -> member.getValue().isArray() && member.getKey().matches("(?i)(.*[._])?links?"))
                .flatMap(array ->
                        array.getValue().children().stream().flatMap(link -> inLink(array.getKey(), link).stream()))
                .findFirst();
    }

    private static Optional<Hint> inLink(String array, Json link) {
        List<Json> members = link.isObject() ? link.children() : List.of();
        Optional<Json> url = members.stream()
                .filter(member -> member.name().matches("ur[il]|href"))
                .findFirst();
        return members.stream()
                .filter(member -> member.text().equals("next"))
                .findFirst()
                .flatMap(relation -> url.map(found -> new Hint(
                        array,
                        "set 'next: {url: " + array + "." + found.name() + ", when: {" + relation.name()
                                + ": next}}'")));
    }

    private static Optional<Hint> inHeader(ListPage page, String more) {
        return page.headers().entries().stream()
                .filter(header -> NEXT_HEADER.matcher(header.getKey()).matches()
                        && !header.getValue().isEmpty())
                .findFirst()
                .map(header -> new Hint(header.getKey(), withParameter(page, "header: " + header.getKey(), more)));
    }

    private static Hint afterLastRow(ListPage page, String flag) {
        List<Json> rows = page.rows().rows();
        String id = rows.isEmpty() || rows.get(0).get("id") != null
                ? "id"
                : ResponseHints.id(rows).orElse("id");
        return new Hint(
                flag,
                withParameter(page, "after: " + id, ", while: " + flag)
                        + "; or 'page' or 'offset', if it counts those");
    }

    private static String withParameter(ListPage page, String style, String more) {
        String place = page.request().body() == null ? "" : ", in: body";
        return "set 'next: {" + style + ", param: NAME" + more + place + "}', with the parameter that takes it";
    }

    private static Stream<Map.Entry<String, Json>> members(ListPage page) {
        return ResponseHints.members(page.body()).entrySet().stream();
    }
}
