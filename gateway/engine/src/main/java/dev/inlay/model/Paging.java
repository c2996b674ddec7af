package dev.inlay.model;

import dev.inlay.json.JsonPath;

/**
 * A service's pagination style. A {@code Link: rel=next} header is followed with any of them. A style whose parameter
 * comes from a header or from the last row appears here as a {@link Cursor} with an empty path.
 */
public sealed interface Paging {
    /** The body holds the next page's URL. */
    record Url(JsonPath path) implements Paging {}

    /** The body holds the value of a parameter for the next page. */
    record Cursor(JsonPath path, String param) implements Paging {}

    /** A parameter counts pages, until one is empty. */
    record Numbered(String param, int first) implements Paging {}

    /** A parameter counts rows, until a page is empty. */
    record Offset(String param) implements Paging {}
}
