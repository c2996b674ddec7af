package dev.inlay.model;

/** In the {@link Extensions} of a lookup whose resource has {@code ignore-case}. {@link Lookup#key} obeys it. */
public enum KeyCase {
    /** Keys match whatever their letter case. */
    IGNORED
}
