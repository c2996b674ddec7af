package dev.inlay.internal.config;

import dev.inlay.internal.cache.CacheOptions;
import dev.inlay.internal.cache.EntityPaths;
import dev.inlay.model.Extensions;
import dev.inlay.model.Resource;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Reads a resource's {@code cache}. */
final class CacheReader {
    private CacheReader() {}

    static Resource.@Nullable Caching read(ConfigValue value) {
        if (!value.given()
                || (!value.isMapping() && !value.isList() && value.text("").matches("(?i)off|false"))) {
            return null;
        }
        ConfigSection section = value.section();
        CacheOptions options = new CacheOptions(
                section.get("on-write").choice("resource", "entity").equals("entity"),
                section.get("stale-while-revalidate").duration(Duration.ZERO));
        Resource.Caching caching = new Resource.Caching(
                section.require("ttl").duration(Duration.ofSeconds(1)),
                section.get("scope").choice("caller", "shared").equals("shared"),
                section.get("stale-if-error").duration(Duration.ZERO),
                section.get("ignore-headers").flag(false),
                options.equals(CacheOptions.DEFAULT) ? Extensions.NONE : Extensions.NONE.with(options));
        section.finish();
        return caching;
    }

    /** Refuses {@code on-write: entity} where no write's path could name an entity. */
    static void check(ConfigValue value, Resource resource) {
        if (CacheOptions.of(resource).invalidatesByEntity() && !EntityPaths.isReadable(resource)) {
            value.section()
                    .get("on-write")
                    .fault("'on-write: entity' needs a 'get' with the id in its path, such as /" + resource.name()
                            + "/{id}, and one variable to a segment, to tell which entity a write changes");
        }
    }
}
