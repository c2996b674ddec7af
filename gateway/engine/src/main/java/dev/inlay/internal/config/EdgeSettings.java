package dev.inlay.internal.config;

import dev.inlay.json.JsonPath;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Extensions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the keys that decide how the gateway looks from outside: its URL, its links, its cookies and CORS. */
public final class EdgeSettings {
    /** The top-level key {@code public-url}. */
    public record PublicUrl(BaseUrl base) {}

    /** A resource's {@code rewrite-urls}. */
    public record RewriteUrls(List<JsonPath> paths) {}

    /** Marks a route that has {@code rewrite-cookies}. */
    public record RewriteCookies() {}

    private EdgeSettings() {}

    static Extensions ofCatalog(ConfigSection top, Extensions others) {
        return with(with(others, publicUrl(top.get("public-url"))), CorsPolicy.read(top.get("cors")));
    }

    static Extensions ofRoute(ConfigSection route, Extensions others) {
        return with(
                with(others, CorsPolicy.read(route.get("cors"))),
                route.get("rewrite-cookies").flag(false) ? new RewriteCookies() : null);
    }

    static Extensions ofResource(ConfigSection resource, Extensions others) {
        List<JsonPath> paths = resource.get("rewrite-urls").each(EdgeSettings::urlPath);
        return with(others, paths.isEmpty() ? null : new RewriteUrls(paths));
    }

    /** Empty text leaves the key unset, so that {@code ${NAME:}} can leave it out. */
    private static @Nullable PublicUrl publicUrl(ConfigValue value) {
        BaseUrl base = value.text("").isBlank() ? null : ServiceReader.baseUrl(value);
        if (base != null && base.path().matches(".*([,;]|//|/\\.\\.?(/|$)).*")) {
            value.expected("a URL whose path has no ',' or ';', and no empty, '.' or '..' segment");
        }
        return base == null ? null : new PublicUrl(base);
    }

    private static @Nullable JsonPath urlPath(ConfigValue item) {
        JsonPath path = item.path();
        if (path != null
                && (path.parts().isEmpty()
                        || path.parts().stream().anyMatch(part -> part.isEmpty() || part.matches(".+\\*.*|\\*.+")))) {
            item.expected("the path of a URL in a row, such as _links.*.href, where * is a whole part");
        }
        return path;
    }

    private static Extensions with(Extensions extensions, @Nullable Object setting) {
        return setting == null ? extensions : extensions.with(setting);
    }
}
