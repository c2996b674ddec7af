package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.Key;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the resource whose {@code id-pattern} a string matches. */
public final class IdPatterns {
    private static final int REMEMBERED = 1 << 14;

    private final List<Resource> resources;
    /**
     * For a short key seen before, the index of its resource, or the number of resources if it has none. Such a key
     * runs no pattern again.
     */
    private final PatternMatchCache matches;

    public IdPatterns(Catalog catalog) {
        resources = resources(catalog);
        matches = new PatternMatchCache(resources.isEmpty() ? 1 : REMEMBERED);
    }

    /** The resources that have a pattern, in the file's order. */
    static List<Resource> resources(Catalog catalog) {
        return catalog.resources().values().stream()
                .filter(resource -> resource.idPattern() != null)
                .toList();
    }

    @Nullable
    Resource owner(Key key) {
        if (resources.isEmpty() || !key.values().get(0).isString()) {
            return null;
        }
        byte[] bytes = key.toBytes();
        int index = matches.get(key.hashCode(), bytes);
        if (index == PatternMatchCache.UNKNOWN) {
            index = match(key.text());
            matches.put(key.hashCode(), bytes, index);
        }
        return index < resources.size() ? resources.get(index) : null;
    }

    private int match(String text) {
        int index = 0;
        while (index < resources.size()
                && !requireNonNull(resources.get(index).idPattern())
                        .matcher(text)
                        .matches()) {
            index++;
        }
        return index;
    }
}
