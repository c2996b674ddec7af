package dev.inlay.spi;

import dev.inlay.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a page that describe the service's own paging. A plugin that pages the rows itself must replace them,
 * since they are not true of its response. Each is null where the page has none.
 *
 * @param url the value in the body where the next page's URL belongs, which may be JSON null
 * @param cursor the value in the body where the next page's cursor belongs
 * @param more the flag in the body that says whether more pages follow
 * @param cursorHeader the name of the header for the next page's cursor
 * @param totalHeader the name of the header for the count of all rows
 */
public record PagingFields(
        @Nullable Json url,
        @Nullable Json cursor,
        @Nullable Json more,
        @Nullable String cursorHeader,
        @Nullable String totalHeader) {
    /** The fields of a page that has none. */
    public static final PagingFields NONE = new PagingFields(null, null, null, null, null);
}
