package dev.inlay.model;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Describes the wrapper around a service's data: where a response has its entity, its rows, their count and its next
 * page.
 */
public record Envelope(
        JsonPath item, JsonPath items, @Nullable JsonPath total, Paging next, Extensions extensions) {
    /** The envelope of a response that has no wrapper around its data. */
    public static final Envelope BARE =
            new Envelope(JsonPath.ROOT, JsonPath.ROOT, null, new Paging.Url(JsonPath.of("next")));

    /** Creates one with no extensions. */
    public Envelope(JsonPath item, JsonPath items, @Nullable JsonPath total, Paging next) {
        this(item, items, total, next, Extensions.NONE);
    }

    /** This text is part of cache fingerprints, so it must stay the same from one release to the next. */
    @Override
    public String toString() {
        return "Envelope[item=" + item + ", items=" + items + ", total=" + total + ", next=" + next
                + extensions.asLastComponent();
    }

    /**
     * Returns a list's rows without the null ones, or null if the {@code items} path holds something other than an
     * array.
     */
    public @Nullable List<Json> rows(Json body) {
        Json holder = body.isArray() ? body : items.get(body);
        if (holder != null && !holder.isArray() && !holder.isNull()) {
            return null;
        }
        List<Json> rows = holder == null ? items.all(body) : holder.children();
        rows.removeIf(Json::isNull);
        return rows;
    }

    /** A response's single entity (of an array, the first); null if it has none. */
    public @Nullable Json entity(Json body) {
        List<Json> found = (body.isArray() && item.all(body).isEmpty() ? JsonPath.ROOT : item).all(body);
        found.removeIf(Json::isNull);
        return found.isEmpty() ? null : found.get(0);
    }
}
