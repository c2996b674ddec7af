package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import io.vertx.core.MultiMap;
import java.util.List;

/**
 * One page of a list, as a service sent it.
 *
 * @param request the request that gave it, after any redirects
 * @param body the body that holds the page's total and its pointer to the next page
 */
public record ListPage(PageRequest request, MultiMap headers, Json body, PageRows rows) {
    private static final Json NO_BODY = Json.parse("[]");
    private static final Json NO_FIELDS = Json.parse("{}");

    /** The empty page that a 204, or a 404 after the last page, stands for. */
    public static ListPage withoutBody(PageRequest request, MultiMap headers) {
        return new ListPage(request, headers, NO_BODY, PageRows.NONE);
    }

    /** The rows of a body that is itself the only row. Its fields are the row's own, and say nothing of paging. */
    public static ListPage ofBareRow(PageRequest request, MultiMap headers, Json row) {
        return new ListPage(request, headers, NO_FIELDS, PageRows.of(List.of(row)));
    }

    boolean hasBody() {
        return body != NO_BODY;
    }
}
