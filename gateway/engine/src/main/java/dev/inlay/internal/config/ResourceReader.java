package dev.inlay.internal.config;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Extensions;
import dev.inlay.model.Lookup;
import dev.inlay.model.Relation;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.model.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** Reads the {@code resources} section. It takes several passes, because resources refer to one another. */
final class ResourceReader {
    private final Map<String, ConfigSection> sections = new LinkedHashMap<>();
    private final Map<String, Pattern> patterns = new HashMap<>();
    private final Map<String, Resource> resources = new LinkedHashMap<>();
    private final Map<String, List<Relation>> relations;
    private final Views views;

    ResourceReader(ConfigValue value, Map<String, Service> services) {
        value.section().entries().forEach(entry -> sections.put(entry.key(), entry.section()));
        sections.forEach((name, section) -> readPattern(name, section.get("id-pattern")));
        views = new Views(sections);
        sections.forEach((name, section) -> resources.put(name, resource(name, section, services)));
        sections.forEach((name, section) -> AuthReader.checkFirstChildren(section.get("includes"), resources));
        relations = new RelationReader(resources, views).read(sections);
        sections.values().forEach(ConfigSection::finish);
    }

    Map<String, Resource> resources() {
        return Collections.unmodifiableMap(resources);
    }

    Map<String, List<Relation>> relations() {
        return relations;
    }

    private void readPattern(String name, ConfigValue value) {
        String text = value.text();
        try {
            if (text != null) {
                // A block scalar ends in a newline, which no ID has.
                patterns.put(name, Pattern.compile(text.replaceAll("\n+$", "")));
            }
        } catch (PatternSyntaxException broken) {
            value.fault("'id-pattern' is no valid regex: " + broken.getDescription());
        }
    }

    private Resource resource(String name, ConfigSection section, Map<String, Service> services) {
        Service named = section.require("service").named("service", services);
        Service service = named == null ? ServiceReader.unknown() : named;
        Envelope envelope = EnvelopeReader.read(section, service.envelope());
        List<JsonPath> id =
                section.get("id").given() ? section.get("id").each(ConfigValue::path) : List.of(JsonPath.of("id"));
        LookupReader lookups = new LookupReader(name, envelope);
        Extensions matching = KeySettings.ofResource(section);
        ConfigValue get = section.get("get");
        if (get.given() && id.isEmpty()) {
            get.fault("'get' does not go with 'id: []'");
        }
        List<Lookup> finds = new ArrayList<>();
        for (ConfigValue find : section.get("find").section().entries()) {
            List<JsonPath> fields = Arrays.stream(find.key().split(",", -1))
                    .map(String::strip)
                    .map(JsonPath::of)
                    .toList();
            if (finds.stream().anyMatch(other -> other.isOn(fields))) {
                find.fault("there is a 'find' on " + fields + " already");
            }
            finds.add(lookups.read(
                    find,
                    Lookup.Kind.FIND,
                    fields,
                    keyPattern(name, id, fields),
                    KeySettings.ofFind(name, fields, sections, views, matching)));
        }
        if (finds.stream().allMatch(find -> find.method().equals("GET"))) {
            NextReader.refuseInBody(section);
        }
        Resource resource = new Resource(
                name,
                service,
                section.get("type").name(name),
                id,
                patterns.get(name),
                section.get("fields").each(ConfigValue::name),
                envelope,
                get.given() ? lookups.read(get, Lookup.Kind.GET, id, keyPattern(name, id, id), matching) : null,
                List.copyOf(finds),
                CacheReader.read(section.get("cache")),
                hidden(name),
                views.sourcesOf(name),
                IncludeReader.read(section.get("includes"), sections),
                LookupReader.delete(section.get("delete")),
                EdgeSettings.ofResource(section, Extensions.NONE));
        if (resource.idPattern() != null && (id.size() != 1 || resource.lookup(id) == null)) {
            // A misspelt 'get' or 'find' is already reported as an unknown key, and is the only line to fix.
            boolean misspelt = section.entries().stream()
                    .anyMatch(entry -> !entry.key().matches("get|find|id|hide")
                            && Spelling.nearest(entry.key(), List.of("get", "find")) != null);
            if (!misspelt) {
                section.get("id-pattern")
                        .fault("'id-pattern' needs a lookup to serve it: 'get', or a 'find' on a single id");
            }
        }
        CacheReader.check(section.get("cache"), resource);
        return resource;
    }

    /**
     * Returns the pattern that extracts a key from a URL: this resource's for its id, or the target's for a reference's
     * field.
     */
    private @Nullable Pattern keyPattern(String name, List<JsonPath> id, List<JsonPath> fields) {
        Pattern pattern = fields.equals(id) ? patterns.get(name) : null;
        for (ConfigValue reference :
                requireNonNull(sections.get(name)).get("references").section().entries()) {
            ConfigSection declared = reference.section();
            if (pattern == null && declared.get("from").each(ConfigValue::path).equals(fields)) {
                pattern = patterns.get(declared.get("to").text(""));
            }
        }
        return pattern != null && fields.size() == 1 && pattern.pattern().contains("(?<key>") ? pattern : null;
    }

    /** Its own hidden paths and those of its sources, under the source's names and under the view's. */
    private List<JsonPath> hidden(String name) {
        Set<JsonPath> hidden = new LinkedHashSet<>(ownHidden(name));
        for (Views.View view : views.of(name)) {
            for (JsonPath path : ownHidden(view.source())) {
                hidden.add(path);
                hidden.addAll(Optional.ofNullable(view.rename(path)).stream().toList());
                view.renamedBelow(path).forEach(hidden::add);
            }
        }
        return List.copyOf(hidden);
    }

    private List<JsonPath> ownHidden(String name) {
        return requireNonNull(sections.get(name)).get("hide").each(ConfigValue::path);
    }
}
