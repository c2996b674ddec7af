package dev.inlay.internal.paging;

import dev.inlay.internal.http.LinkHeader;
import dev.inlay.json.Json;
import dev.inlay.model.Query;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells where in its list the response to a forwarded request begins.
 *
 * @param callersQuery the caller's parameters that go to the service, without those that a plugin took or added
 */
public record FirstPage(PageStyle style, Query callersQuery, ListPage page) {
    private static final List<String> PREVIOUS = List.of("previous", "prev");

    /** Whether the caller asked for a later page: with the parameter of {@code next}, or with one that has a previous link. */
    public boolean isCallersChoice() {
        if (style instanceof PageStyle.ByParameter paged) {
            String value = callersValue(paged);
            if (!paged.isFirst(value)) {
                return true;
            }
        }
        return skipped() == 0 && (hasPreviousLink() || choseByParameterOfNextUrl());
    }

    /**
     * Where a URL leads to the next page, its parameter is the only one that differs from this request's. The values 0 and 1 may well name the first page.
     */
    private boolean choseByParameterOfNextUrl() {
        Json pointer = style instanceof PageStyle.Url url ? ListReader.unlessBlank(url.in(page.body())) : null;
        String next = pointer != null ? pointer.text() : LinkHeader.next(page.headers());
        if (next == null) {
            return false;
        }
        List<Query.Parameter> changed = Query.of(next).parameters().stream()
                .filter(each -> !each.value().equals(callersQuery.get(each.name())))
                .toList();
        String value = changed.size() == 1 ? callersQuery.get(changed.get(0).name()) : null;
        return value != null && !List.of("", "0", "1").contains(value);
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
                        || isLink(PageLinks.besideNext(page.body(), style, word)));
    }

    /** Some services write 0 where there is no previous page. */
    private static boolean isLink(@Nullable Json value) {
        return value != null && !value.text().equals("0") && ListReader.unlessBlank(value) != null;
    }
}
