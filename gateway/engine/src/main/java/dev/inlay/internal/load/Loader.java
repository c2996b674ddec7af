package dev.inlay.internal.load;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.json.Key;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Loads the rows for a set of keys through one lookup. Caching, single-flight and batching are layers behind this
 * interface.
 */
public interface Loader {
    /**
     * Gives the sink each key's result once, on the request's event loop, as soon as it is known. That may be before
     * this method returns.
     */
    void load(LookupContext lookups, List<Key> keys, BiConsumer<Key, LookupResult> sink);

    /**
     * Gives the results of keys that the request can no longer wait for: a cache entry that may stand in, or else the
     * failure itself.
     */
    default Function<Key, LookupResult> fallBack(LookupContext lookups, LookupResult failure) {
        return key -> failure;
    }

    /** A loader of the same lookup that may stop paging once each key has this many rows. */
    Loader firstRows(int rows);

    /** Whether the rows that it loads for this caller may be meant for that caller alone. */
    boolean isPersonal(Caller caller);
}
