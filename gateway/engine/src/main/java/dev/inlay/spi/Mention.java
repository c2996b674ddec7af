package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One match of a {@link Plan.Field} in a row: a reference or relationship, with the rows that it resolved to. The
 * engine implements it.
 */
public interface Mention {
    /** The step that found it. */
    Plan.Field step();

    /** The value in the row that refers to the entity; null where the step named a relationship. */
    @Nullable
    Json value();

    /**
     * Whether {@link #value} is one string of several keys. Each of them then has a mention with that same value, in
     * their order.
     */
    default boolean sharesValue() {
        return false;
    }

    /** The key that the row holds; null where the step named a relationship other than a to-one reference. */
    @Nullable
    Key key();

    /** The relationship that was followed; null for a value that matched an {@code id-pattern}. */
    @Nullable
    Relation relation();

    /** The resource that it leads to. */
    Resource resource();

    /** The resource whose {@code id-pattern} the value matches, which need not be the one that it leads to. */
    @Nullable
    Resource patternOwner();

    /** The rows that were found: none if the entity is absent, or its lookup failed and is omitted. */
    List<Row> rows();
}
