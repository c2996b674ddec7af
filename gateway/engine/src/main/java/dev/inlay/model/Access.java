package dev.inlay.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a caller may embed from the rows of one resource, according to a route's {@code allow} list. Following a
 * relationship gives the {@code Access} for the next level.
 */
public final class Access {
    private final Catalog catalog;
    private final @Nullable Resource resource;
    /** What is left of each allowed path; null where the route has no {@code allow}. */
    private final @Nullable List<String> paths;

    private Access(Catalog catalog, @Nullable Resource resource, @Nullable List<String> paths) {
        this.catalog = catalog;
        this.resource = resource;
        this.paths = paths;
    }

    /** Returns the access rules for the route's top-level rows. */
    public static Access of(Catalog catalog, Route route) {
        return new Access(catalog, route.returns(), route.allow());
    }

    /** The resource of the rows here; null on a route with no {@code returns}. */
    public @Nullable Resource resource() {
        return resource;
    }

    /** The relationships that a caller may follow from here. */
    public List<Relation> relations() {
        return catalog.relationsOf(resource).stream()
                .filter(relation -> through(relation) != null)
                .toList();
    }

    /**
     * Returns the allowed relationships by name, sorted. A link wins over others of its name; any other ambiguous name
     * is left out.
     */
    public Map<String, Relation> named() {
        Map<String, Relation> named = new TreeMap<>();
        Set<String> shared = new HashSet<>();
        for (Relation relation : relations()) {
            if (!shadowed(relation) && named.put(relation.name(), relation) != null) {
                shared.add(relation.name());
            }
        }
        named.keySet().removeAll(shared);
        return named;
    }

    /** Returns the access rules for a relationship's target, or null if callers may not follow it. */
    public @Nullable Access through(Relation relation) {
        if (paths == null) {
            return relation.privileged() ? null : new Access(catalog, relation.target(), null);
        }
        List<String> spellings = new ArrayList<>(2);
        if (!shadowed(relation)) {
            spellings.add(relation.name());
        }
        if (relation instanceof Relation.Forward forward
                && !forward.toView()
                && forward.reference().from().size() == 1) {
            spellings.add(forward.reference().from().get(0).toString());
        }
        return below(paths, spellings, relation.target());
    }

    /**
     * Returns the access rules for an entity that a field names by its {@code id-pattern}, or null if callers may not
     * embed it.
     */
    public @Nullable Access through(String field, Resource target) {
        if (paths == null) {
            return target.service().privileged() ? null : new Access(catalog, target, null);
        }
        return below(paths, List.of(field), target);
    }

    /**
     * Whether {@code allow} permits a field, whatever it holds. With {@code further}, it must also permit something
     * below it.
     */
    public boolean mayEmbed(String field, boolean further) {
        if (paths == null) {
            return true;
        }
        Access below = below(paths, List.of(field), null);
        return below != null && !(further && requireNonNull(below.paths).isEmpty());
    }

    /** Two are equal if they allow the same from the same resource. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Access access
                && catalog == access.catalog
                && resource == access.resource
                && Objects.equals(paths, access.paths);
    }

    @Override
    public int hashCode() {
        return 31 * (resource == null ? 0 : resource.name().hashCode()) + Objects.hashCode(paths);
    }

    private boolean shadowed(Relation relation) {
        return !(relation instanceof Relation.Link)
                && catalog.relationsOf(resource).stream()
                        .anyMatch(other ->
                                other instanceof Relation.Link && other.name().equals(relation.name()));
    }

    private @Nullable Access below(List<String> allowed, List<String> spellings, @Nullable Resource target) {
        boolean found = false;
        List<String> rest = new ArrayList<>();
        for (String path : allowed) {
            if (path.equals("*")) {
                return new Access(catalog, target, List.of("*"));
            }
            for (String spelling : spellings) {
                if (path.startsWith(spelling + ".")) {
                    rest.add(path.substring(spelling.length() + 1));
                }
                found |= path.equals(spelling);
            }
        }
        return found || !rest.isEmpty() ? new Access(catalog, target, rest) : null;
    }
}
