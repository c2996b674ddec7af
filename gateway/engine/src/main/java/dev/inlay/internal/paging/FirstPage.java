package dev.inlay.internal.paging;

import dev.inlay.internal.http.LinkHeader;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Query;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Tells where in its list the response to a forwarded request begins.
 *
 * @param callersQuery the caller's parameters that go to the service, without those that a plugin took or added
 */
public record FirstPage(PageStyle style, Query callersQuery, ListPage page) {
    private static final List<String> PREVIOUS = List.of("previous", "prev");
    private static final Pattern NEXT = Pattern.compile("[Nn]ext");

    /** Whether the caller asked for a later page: with the parameter of {@code next}, or with one that has a previous link. */
    public boolean isCallersChoice() {
        if (style instanceof PageStyle.ByParameter paged) {
            String value = callersValue(paged);
            if (!paged.isFirst(value)) {
                return true;
            }
        }
        return skipped() == 0 && hasPreviousLink();
    }

    /** How many rows a plugin had the service skip, with an offset that the caller did not write. */
    public long skipped() {
        return style instanceof PageStyle.Offset offset && callersValue(offset).isEmpty()
                ? offset.parameter().countIn(page.request(), 0)
                : 0;
    }

    private String callersValue(PageStyle.ByParameter paged) {
        return Objects.requireNonNullElse(callersQuery.get(paged.parameter().name()), "");
    }

    private boolean hasPreviousLink() {
        return PREVIOUS.stream()
                .anyMatch(word -> LinkHeader.url(page.headers(), word) != null
                        || besideNext(word).map(ListReader::unlessBlank).anyMatch(Objects::nonNull));
    }

    /** The values where the body would have a link by this name, if it spells that as it does its next link. */
    private Stream<Json> besideNext(String word) {
        Json body = page.body();
        if (style instanceof PageStyle.Url url && !url.when().isAny()) {
            List<FieldValues.Field> fields = url.when().fields().stream()
                    .map(field ->
                            new FieldValues.Field(field.path(), Key.of(renamed(String.valueOf(field.value()), word))))
                    .toList();
            FieldValues wanted = new FieldValues(fields);
            return wanted.equals(url.when()) ? Stream.of() : Stream.ofNullable(url.in(body, wanted));
        }
        JsonPath next = style instanceof PageStyle.Url url
                ? url.path()
                : style instanceof PageStyle.BodyCursor cursor ? cursor.path() : JsonPath.of("next");
        JsonPath previous = JsonPath.of(renamed(next.toString(), word));
        // Some services write 0 where there is no previous page.
        return Stream.ofNullable(previous.equals(next) ? null : previous.get(body))
                .filter(value -> !value.text().equals("0"));
    }

    private static String renamed(String name, String word) {
        Matcher next = NEXT.matcher(name);
        return next.replaceAll(found -> found.group().startsWith("N")
                ? word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1)
                : word);
    }
}
