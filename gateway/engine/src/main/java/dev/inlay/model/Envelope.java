package dev.inlay.model;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where an answer keeps its entity, its rows, their count, and the way to its next page. */
public record Envelope(
        JsonPath item, JsonPath items, @Nullable JsonPath total, Paging next, Extensions extensions) {
    /** An answer with nothing around its data. */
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

    /** A list's rows, less the null ones; null if something else stands where they belong. */
    public @Nullable List<Json> rows(Json body) {
        Json holder = body.isArray() ? body : items.get(body);
        if (holder != null && !holder.isArray() && !holder.isNull()) {
            return null;
        }
        List<Json> rows = holder == null ? items.all(body) : holder.children();
        rows.removeIf(Json::isNull);
        return rows;
    }

    /** An answer's single entity (of an array, the first); null if it has none. */
    public @Nullable Json entity(Json body) {
        List<Json> found = (body.isArray() && item.all(body).isEmpty() ? JsonPath.ROOT : item).all(body);
        found.removeIf(Json::isNull);
        return found.isEmpty() ? null : found.get(0);
    }
}
