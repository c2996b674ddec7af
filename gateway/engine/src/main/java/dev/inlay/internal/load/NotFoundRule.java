package dev.inlay.internal.load;

/** The key {@code on-404}: what a 404 to a batch's first page means. Without it, that is a failure. */
public enum NotFoundRule {
    /** No row matched. */
    EMPTY,
    /** Some key is unknown, so each half of the batch is tried alone. */
    SPLIT
}
