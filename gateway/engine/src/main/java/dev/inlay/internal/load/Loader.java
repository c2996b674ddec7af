package dev.inlay.internal.load;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.json.Key;
import java.util.List;
import java.util.function.BiConsumer;

/** Keys in, rows out, for one lookup. Cache, shared calls and batching are layers behind this. */
public interface Loader {
    /** Tells the sink of each key once, on the request's event loop, as soon as it is known: perhaps before returning. */
    void load(LookupContext fanout, List<Key> keys, BiConsumer<Key, LookupResult> sink);

    /** Whether what it gives this caller may be meant for them alone. */
    boolean isPersonal(Caller caller);
}
