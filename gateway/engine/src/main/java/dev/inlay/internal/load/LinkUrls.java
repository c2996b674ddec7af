package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.model.Template;
import org.jspecify.annotations.Nullable;

/** Builds the URL that a link has for one row. */
public final class LinkUrls {
    private LinkUrls() {}

    /**
     * Returns null if the row lacks a variable. If the template is one variable alone, the row holds the whole URL, which
     * is not encoded again.
     */
    public static @Nullable String expand(Template template, Template.Values values) {
        if (!template.isWholeUrl()) {
            return template.expand(values);
        }
        return requireNonNull(values.of(template.variables().get(0))).stream()
                .filter(url -> !url.isBlank())
                .findFirst()
                .map(ServiceUrls::withoutQueryTemplate)
                .orElse(null);
    }
}
