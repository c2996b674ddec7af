package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.json.Splice;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A service's parsed response to the forwarded request: one entity, or one page of a list. The engine implements it.
 */
public interface Page {
    /** The whole body: an object or an array. */
    Json body();

    /** Whether it is a list, not a single entity. */
    boolean isList();

    /** A list's rows, without the null ones; or the single entity, if there is one. */
    List<Json> rows();

    /**
     * Whether the list goes on after this page. That includes a list which is cut short, or whose next page cannot be
     * followed: {@link Exchange#next} then fails, so that nobody takes its rows for all of them.
     */
    boolean hasNext();

    /**
     * The count of all the list's rows, if the service gave one at the envelope's {@code total}. It is empty for an
     * estimate, and for a count that the pages so far show to be too small.
     */
    default OptionalLong total() {
        return OptionalLong.empty();
    }

    /**
     * Whether this first page shows that the service may not have skipped the rows that a plugin asked it to skip. The
     * list is then to be read by {@link Exchange#restart}.
     */
    default boolean mayIgnoreOffset() {
        return false;
    }

    /** The next page's URL as {@link #edit} writes it, or null if the body holds none. */
    default @Nullable String nextUrl() {
        return null;
    }

    /** Where this page describes the service's own paging. */
    default PagingFields pagingFields() {
        return PagingFields.NONE;
    }

    /** A new edit of the body, in which the next URL points at the gateway and has the plugin's parameters back. */
    Splice edit();
}
