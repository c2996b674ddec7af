package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.KeyLines;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A route, a lookup or a link in the file.
 *
 * @param name as findings call it
 * @param inherits where its envelope keys may stand instead, the nearest first
 */
record ConfigLocation(String name, KeyLines lines, List<KeyLines> inherits) {
    /** Where a key that holds for it is set; its own line if nowhere. */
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

    /** A resource's {@code get} or one of its {@code find}s. */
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
