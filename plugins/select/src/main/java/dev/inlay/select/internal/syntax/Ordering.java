package dev.inlay.select.internal.syntax;

import org.jspecify.annotations.Nullable;

/**
 * One term of an {@code order} parameter. It sorts by a field of the row, or of the to-one embed that {@code embed}
 * names.
 */
public record Ordering(@Nullable String embed, Field field, boolean descending, boolean nullsFirst) {}
