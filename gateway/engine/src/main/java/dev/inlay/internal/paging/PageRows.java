package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one page.
 *
 * @param rows the rows, without the null ones
 * @param entries the elements of the page's array, null ones included, or the members of its map of key to rows
 */
public record PageRows(List<Json> rows, List<Json> entries) {
    public static final PageRows NONE = of(List.of());

    public static PageRows of(List<Json> rows) {
        return new PageRows(rows, rows);
    }

    /** The rows at {@code items}, or null if something other than an array stands there. */
    public static @Nullable PageRows in(Json body, Envelope envelope) {
        Json holder = body.isArray() ? body : envelope.items().get(body);
        if (holder != null && !holder.isArray()) {
            return holder.isNull() ? NONE : null;
        }
        List<Json> entries = holder == null ? envelope.items().all(body) : holder.children();
        for (int i = 0; i < entries.size(); i++) {
            if (entries.get(i).isNull()) {
                return new PageRows(
                        entries.stream().filter(row -> !row.isNull()).toList(), entries);
            }
        }
        return of(entries);
    }

    /** The rows of a map of key to row, or of key to rows, at {@code items}; null if something else stands there. */
    public static @Nullable PageRows keyedIn(Json body, Envelope envelope) {
        Json holder = envelope.items().get(body);
        if (holder == null || holder.isNull()) {
            return NONE;
        }
        List<Json> members = holder.children();
        // PHP writes an empty map as [].
        if (!holder.isObject() && !(holder.isArray() && members.isEmpty())) {
            return null;
        }
        return new PageRows(
                members.stream().flatMap(member -> under(member).stream()).toList(), members);
    }

    /** The rows under one key of such a map. */
    public static List<Json> under(Json member) {
        List<Json> rows = JsonPath.ROOT.all(member);
        rows.removeIf(Json::isNull);
        return rows;
    }

    boolean isEmpty() {
        return entries.isEmpty();
    }

    /** Whether there are rows, and they are the other page's, under the same keys if they have any. */
    public boolean repeats(PageRows other) {
        return !rows.isEmpty() && entries.equals(other.entries) && names().equals(other.names());
    }

    /** How many of these rows were already at the end of the page before, as they are after an insert at the front. */
    public int overlapWith(PageRows before) {
        int from = rows.isEmpty() ? -1 : before.rows.indexOf(rows.get(0));
        return from < 0 ? 0 : Math.min(rows.size(), before.rows.size() - from);
    }

    private List<String> names() {
        return entries.stream().map(Json::name).toList();
    }
}
