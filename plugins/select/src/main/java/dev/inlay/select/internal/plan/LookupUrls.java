package dev.inlay.select.internal.plan;

import dev.inlay.model.Lookup;
import dev.inlay.model.Template;
import dev.inlay.spi.Request;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds a lookup's URL for a request that is forwarded to it. */
public final class LookupUrls {
    private LookupUrls() {}

    /** The route's variables come from the request, and the others from {@code keys}. It is null if one is missing. */
    public static @Nullable String expand(Lookup lookup, Request request, Template.Values keys) {
        return lookup.url().expand(variable -> {
            if (!variable.name().startsWith(Template.ROUTE)) {
                return keys.of(variable);
            }
            String name = variable.name().substring(Template.ROUTE.length());
            return Stream.ofNullable(request.variables().get(name)).toList();
        });
    }
}
