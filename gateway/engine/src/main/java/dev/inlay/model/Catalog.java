package dev.inlay.model;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The validated services, resources, relationships and routes of a routes file. A reload replaces the whole catalog.
 *
 * @param resources in the file's order
 * @param relations the relationships that start at each resource, by its name
 * @param journal the absolute path of an SQLite file, or a {@code postgresql://} URL
 */
public record Catalog(
        Limits limits,
        Map<String, Service> services,
        Map<String, Resource> resources,
        Map<String, List<Relation>> relations,
        List<Route> routes,
        String journal,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Catalog(
            Limits limits,
            Map<String, Service> services,
            Map<String, Resource> resources,
            Map<String, List<Relation>> relations,
            List<Route> routes,
            String journal) {
        this(limits, services, resources, relations, routes, journal, Extensions.NONE);
    }

    /** Returns the resource with this name, which must exist in the catalog. */
    public Resource resource(String name) {
        return requireNonNull(resources.get(name), name);
    }

    /** Returns all relationships that start at a resource, whether or not a route allows them. */
    public List<Relation> relationsOf(@Nullable Resource resource) {
        return resource == null ? List.of() : relations.getOrDefault(resource.name(), List.of());
    }

    @Override
    public String toString() {
        return "Catalog" + resources.keySet();
    }
}
