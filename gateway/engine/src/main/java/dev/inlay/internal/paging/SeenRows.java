package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.ArrayList;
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

    /**
     * One page's rows, compared with those before it.
     *
     * @param kept the rows that are new, or have no id
     * @param repeated how many of its rows equal an earlier one, with an id or without
     */
    public record Sifted(List<Json> kept, int repeated) {}

    /** Takes the next page's rows. */
    public Sifted add(List<Json> rows) {
        earlier.addAll(latest);
        latest = rows;
        if (earlier.isEmpty()) {
            return new Sifted(rows, 0);
        }
        List<Json> kept = new ArrayList<>(rows.size());
        int repeated = 0;
        for (Json row : rows) {
            boolean isRepeat = earlier.contains(row);
            repeated += isRepeat ? 1 : 0;
            if (!isRepeat || Key.of(row, id) == null) {
                kept.add(row);
            }
        }
        return new Sifted(kept, repeated);
    }
}
