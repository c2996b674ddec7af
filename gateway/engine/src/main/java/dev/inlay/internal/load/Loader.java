package dev.inlay.internal.load;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.json.Key;
import java.util.List;
import java.util.function.BiConsumer;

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

    /** Whether the rows that it loads for this caller may be meant for that caller alone. */
    boolean isPersonal(Caller caller);
}
