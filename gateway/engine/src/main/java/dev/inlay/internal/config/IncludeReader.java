package dev.inlay.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.JsonPath;
import dev.inlay.model.Extensions;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a resource's {@code includes}, the children that a compound write may write with it. */
final class IncludeReader {
    private IncludeReader() {}

    static List<Resource.Include> read(ConfigValue value, Map<String, ?> resources) {
        List<Resource.Include> includes = new ArrayList<>();
        for (ConfigValue entry : value.section().entries()) {
            Resource.Include include = entry.isMapping()
                    ? include(entry, includes)
                    : new Resource.Include(entry.key(), requireNonNullElse(uri(entry), ""), null, null, false);
            if (!entry.given()) {
                entry.fault("'" + entry.key() + "' needs the uri that callers write");
            }
            if (include.first()
                    && (include.set() != null
                            || (requireNonNullElse(include.send(), include.uri()) + "/").contains("/this/"))) {
                entry.fault(
                        "'first' creates the child before the root has an id, so it goes with neither 'set' nor a 'this' in 'send'");
            }
            if (entry.named(entry.key(), "resource", resources) != null) {
                includes.add(include);
            }
        }
        return List.copyOf(includes);
    }

    private static Resource.Include include(ConfigValue entry, List<Resource.Include> earlier) {
        ConfigSection section = entry.section();
        ConfigValue at = section.get("at");
        ConfigValue uri = at.given() ? section.get("uri") : section.require("uri");
        ConfigValue send = section.get("send");
        JsonPath path = at.path();
        Resource.Include include = new Resource.Include(
                entry.key(),
                requireNonNullElse(uri(uri), ""),
                uri(send),
                section.get("set").name(),
                section.get("first").flag(false),
                path == null ? Extensions.NONE : Extensions.NONE.with(new Resource.Include.At(path)));
        section.finish();
        if (at.given() && !uri.given() && !send.given()) {
            at.fault("'at' needs 'send' or 'uri', to say where the children are written");
        }
        if (at.given() && include.first()) {
            at.fault("'at' writes children after their parent, so it does not go with 'first'");
        }
        if (path != null) {
            checkMember(at, path, earlier);
        }
        return include;
    }

    private static void checkMember(ConfigValue at, JsonPath path, List<Resource.Include> earlier) {
        if (path.parts().isEmpty() || path.parts().contains("")) {
            at.expected("the path of a member of the body, such as lines or delivery.parcels");
        } else if (path.parts().get(0).equals("included")) {
            at.fault("'at' cannot be in 'included', which marks the other form of compound write");
        }
        for (Resource.Include other : earlier) {
            if (other.at() != null
                    && ((path + ".").startsWith(other.at() + ".") || (other.at() + ".").startsWith(path + "."))) {
                at.fault("'at' overlaps that of '" + other.resource() + "'; each needs a member of its own");
            }
        }
    }

    private static @Nullable String uri(ConfigValue value) {
        return value.matching("/[^#\\s]*", "a path that starts with /");
    }
}
