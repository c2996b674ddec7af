package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Leaves out of a list's later pages the rows that an earlier page had. Pages overlap when a row is inserted while they
 * are read, and Gitea sends a whole list with a link to its second page. A row without an id may rightly equal another,
 * so it always stays.
 */
public final class SeenRows {
    private final List<JsonPath> id;
    private final Set<Json> earlier = new HashSet<>();
    /** Most lists have one page, so a page's rows are hashed only when another follows it. */
    private List<Json> latest = List.of();

    public SeenRows(List<JsonPath> id) {
        this.id = id;
    }

    /** Takes the next page's rows, and returns those that are new. */
    public List<Json> add(List<Json> rows) {
        if (!id.isEmpty()) {
            earlier.addAll(latest);
        }
        latest = rows;
        return earlier.isEmpty()
                ? rows
                : rows.stream()
                        .filter(row -> !earlier.contains(row) || Key.of(row, id) == null)
                        .toList();
    }
}
