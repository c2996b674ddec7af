package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.model.Relation;
import java.util.List;

/**
 * An entity together with the related rows that were resolved for it. Parents that reach an entity the same way share
 * one row, so do not modify its lists.
 */
public interface Row {
    /** The entity, without its hidden paths if it was looked up. */
    Json json();

    /** The rows that a {@link Plan.Follow} found, in order; at most one for a to-one. */
    List<Row> related(Relation relation);

    /** What the {@link Plan.Field} steps found in it. */
    List<Mention> mentions();

    /**
     * As {@link #mentions}, but it may leave out a mention whose step has already found the same key, in this row or an
     * earlier one. It is much cheaper for a dialect that visits all rows and lists each entity once.
     */
    default List<Mention> distinctMentions() {
        return mentions();
    }

    /** How many rows a {@link Plan.Follow} found, or counted without reading them. */
    default long count(Relation relation) {
        return related(relation).size();
    }

    /** Whether a {@link Plan.Follow} may have missed rows, because a lookup failed under {@code on-error: omit}. */
    default boolean isPartial(Relation relation) {
        return false;
    }
}
