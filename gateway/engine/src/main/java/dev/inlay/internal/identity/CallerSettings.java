package dev.inlay.internal.identity;

import dev.inlay.model.Catalog;
import org.jspecify.annotations.Nullable;

/**
 * The top-level {@code caller} of the routes file. {@code jwt} and {@code cookies} may both be set, and {@code header}
 * stands alone.
 */
public record CallerSettings(
        @Nullable JwtSettings jwt,
        @Nullable CookieFilter cookies,
        @Nullable String header) {
    /** With these, every caller is known by its raw credentials. */
    public static final CallerSettings NONE = new CallerSettings(null, null, null);

    public static CallerSettings of(Catalog catalog) {
        return catalog.extensions().get(CallerSettings.class, NONE);
    }
}
