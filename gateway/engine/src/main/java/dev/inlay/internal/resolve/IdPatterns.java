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
    /** The place of the owner of a short key seen before, which then runs no pattern; past the last place if it has none. */
    private final PatternMatchCache verdicts;

    public IdPatterns(Catalog catalog) {
        resources = resources(catalog);
        verdicts = new PatternMatchCache(resources.isEmpty() ? 1 : REMEMBERED);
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
        int place = verdicts.get(key.hashCode(), bytes);
        if (place == PatternMatchCache.UNKNOWN) {
            place = match(key.text());
            verdicts.put(key.hashCode(), bytes, place);
        }
        return place < resources.size() ? resources.get(place) : null;
    }

    private int match(String text) {
        int place = 0;
        while (place < resources.size()
                && !requireNonNull(resources.get(place).idPattern())
                        .matcher(text)
                        .matches()) {
            place++;
        }
        return place;
    }
}
