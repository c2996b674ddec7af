package dev.inlay.internal.config;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.JsonPath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves {@code view-of} declarations: which resources are views of which, directly or through a chain, and how they
 * rename their sources' fields.
 */
final class Views {
    /**
     * Records that the resource {@code name} is a view of {@code source}.
     *
     * @param renames the fields that each view in the chain maps, from the source on; none where all keep their names
     */
    record View(String name, String source, List<Map<JsonPath, JsonPath>> renames) {
        /** The view's name for a source's field; null if it does not map it. */
        @Nullable
        JsonPath rename(JsonPath field) {
            JsonPath path = field;
            for (Map<JsonPath, JsonPath> step : renames) {
                path = path == null ? null : rename(path, step);
            }
            return path;
        }

        @Nullable
        List<JsonPath> rename(List<JsonPath> fields) {
            List<JsonPath> renamed =
                    fields.stream().map(this::rename).filter(Objects::nonNull).toList();
            return renamed.size() == fields.size() ? renamed : null;
        }

        /** Returns the view's names for the fields that it maps from inside a source's field. */
        Stream<JsonPath> renamedBelow(JsonPath field) {
            return renames.stream()
                    .limit(1)
                    .flatMap(step -> step.keySet().stream())
                    .filter(inner -> inner.toString().startsWith(field + "."))
                    .map(this::rename)
                    .filter(Objects::nonNull);
        }

        private static @Nullable JsonPath rename(JsonPath field, Map<JsonPath, JsonPath> step) {
            for (Map.Entry<JsonPath, JsonPath> mapped : step.entrySet()) {
                if (field.toString().startsWith(mapped.getKey() + ".") && !step.containsKey(field)) {
                    return JsonPath.of(mapped.getValue()
                            + field.toString()
                                    .substring(mapped.getKey().toString().length()));
                }
            }
            return step.get(field);
        }
    }

    private final Map<String, Set<View>> byName = new HashMap<>();
    private final Map<String, List<View>> bySource = new HashMap<>();
    private final Map<String, ConfigSection> sections;

    Views(Map<String, ConfigSection> sections) {
        this.sections = sections;
        for (String name : sections.keySet()) {
            collect(name, new HashSet<>())
                    .forEach(view -> bySource.computeIfAbsent(view.source, source -> new ArrayList<>())
                            .add(view));
        }
    }

    /** Returns the resource's direct and indirect {@code view-of} relationships. */
    Set<View> of(String name) {
        return byName.getOrDefault(name, Set.of());
    }

    Set<String> sourcesOf(String name) {
        return of(name).stream().map(View::source).collect(Collectors.toUnmodifiableSet());
    }

    /** A resource itself, and all its views. */
    List<View> showing(String source) {
        List<View> all = new ArrayList<>(List.of(new View(source, source, List.of())));
        all.addAll(bySource.getOrDefault(source, List.of()));
        return all;
    }

    private Set<View> collect(String name, Set<String> chain) {
        Set<View> known = byName.get(name);
        if (known != null) {
            return known;
        }
        ConfigValue value = requireNonNull(sections.get(name)).get("view-of");
        if (!chain.add(name)) {
            value.fault("'" + name + "' is a view of itself");
            return Set.of();
        }
        Set<View> views = new LinkedHashSet<>();
        for (View direct : direct(name, value)) {
            views.add(direct);
            for (View further : collect(direct.source, chain)) {
                views.add(new View(
                        name,
                        further.source,
                        Stream.concat(further.renames.stream(), direct.renames.stream())
                                .toList()));
            }
        }
        chain.remove(name);
        byName.put(name, views);
        return views;
    }

    private List<View> direct(String name, ConfigValue value) {
        if (!value.isMapping()) {
            return value.each(
                    item -> item.named("resource", sections) == null ? null : new View(name, item.text(""), List.of()));
        }
        List<View> views = new ArrayList<>();
        for (ConfigValue source : value.section().entries()) {
            Map<JsonPath, JsonPath> fields = new LinkedHashMap<>();
            source.section()
                    .entries()
                    .forEach(field -> fields.put(JsonPath.of(field.key()), field.path(JsonPath.of(field.key()))));
            if (source.named(source.key(), "resource", sections) != null) {
                views.add(new View(name, source.key(), source.given() ? List.of(fields) : List.of()));
            }
        }
        return views;
    }
}
