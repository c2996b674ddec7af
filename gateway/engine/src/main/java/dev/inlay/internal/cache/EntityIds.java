package dev.inlay.internal.cache;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives an entity the same id in its cache entries and in the invalidations that must reach them. */
public final class EntityIds {
    private EntityIds() {}

    /** Maps a lookup's keys to the ids of their entities, or to null if the lookup is not by id. */
    public static Function<Key, @Nullable Key> ofKeys(Resource resource, Lookup lookup) {
        if (!lookup.isOn(resource.id())) {
            return key -> null;
        }
        return resource.id().size() == 1
                ? lookup::fold
                : key -> composite(key.values().stream().map(Json::text));
    }

    /** The ids under which a resource's lookups may hold the entity with this single id. */
    static Stream<Key> ofValue(Resource resource, Key value) {
        List<Key> keys = Stream.concat(Stream.ofNullable(resource.get()), resource.finds().stream())
                .filter(lookup -> lookup.isOn(resource.id()))
                .map(lookup -> lookup.fold(lookup.keyAsWritten(value)))
                .toList();
        return keys.isEmpty() ? Stream.of(value) : keys.stream();
    }

    /** Lookups may order and fold the parts differently, so neither their order nor their case counts. */
    static Key composite(Stream<String> parts) {
        return Key.of(parts.map(part -> part.toLowerCase(Locale.ROOT)).sorted().collect(Collectors.joining(",")));
    }
}
