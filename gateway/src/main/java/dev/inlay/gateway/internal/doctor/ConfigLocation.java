package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where a route, a lookup or a link is declared in the routes file, so that a finding can name its line.
 *
 * @param name what findings call it
 * @param inherits the sections from which it inherits envelope keys, the nearest first
 */
record ConfigLocation(String name, KeyLines lines, List<KeyLines> inherits) {
    /** Returns where a key is set or inherited from, or this location's own line if it is set nowhere. */
    KeyLines of(String key) {
        return Stream.concat(Stream.of(lines), inherits.stream())
                .map(each -> each.at(key))
                .filter(KeyLines::exists)
                .findFirst()
                .orElse(lines);
    }

    static ConfigLocation of(KeyLines file, String name, KeyLines lines, Resource resource) {
        return new ConfigLocation(
                name,
                lines,
                List.of(
                        file.at("resources", resource.name()),
                        file.at("services", resource.service().name())));
    }

    static ConfigLocation of(KeyLines file, Route route, KeyLines lines) {
        Resource returns = route.returns();
        KeyLines service = file.at("services", route.service().name());
        return new ConfigLocation(
                "the route " + route.name(),
                lines,
                returns == null ? List.of(service) : List.of(file.at("resources", returns.name()), service));
    }

    /** Locates a resource's {@code get} or one of its {@code find}s. */
    static ConfigLocation of(KeyLines file, Resource resource, Lookup lookup) {
        KeyLines own = file.at("resources", resource.name());
        if (lookup.kind() == Lookup.Kind.GET) {
            return of(file, "'get' of '" + resource + "'", own.at("get"), resource);
        }
        String fields = lookup.fields().stream().map(JsonPath::toString).collect(Collectors.joining(","));
        return of(
                file,
                "'find' of '" + resource + "' by " + fields,
                own.at("find").entries().get(resource.finds().indexOf(lookup)),
                resource);
    }
}
