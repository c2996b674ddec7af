package dev.inlay.model;

import org.jspecify.annotations.Nullable;

/**
 * The key {@code count} of a {@code find}, in that lookup's {@link Extensions}: a call for one key, whose {@code total}
 * is the number of that key's rows.
 */
public record CountLookup(Lookup lookup) {
    /** The lookup that counts a relationship's rows without reading them, or null if there is none. */
    public static @Nullable Lookup of(Relation relation) {
        // The service would also count the rows that a reference's "when" leaves out.
        CountLookup count = relation instanceof Relation.Backward backward
                        && backward.many()
                        && backward.reference().when().isEmpty()
                ? backward.lookup().extensions().get(CountLookup.class)
                : null;
        return count == null ? null : count.lookup;
    }
}
