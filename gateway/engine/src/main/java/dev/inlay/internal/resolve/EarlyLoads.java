package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.load.Loader;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.resolve.PendingKeys.Entry;
import dev.inlay.internal.resolve.PendingKeys.Source;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Keeps the results of keys that were loaded ahead of their level, failures too, until that level asks for them. */
final class EarlyLoads {
    private final Map<Source, Map<Key, Entry>> entries = new HashMap<>();
    private final Map<Entry, BiConsumer<Key, LookupResult>> sinks = new IdentityHashMap<>();
    private final Runnable onResult;

    EarlyLoads(Runnable onResult) {
        this.onResult = onResult;
    }

    @Nullable
    Entry find(Source source, Key key) {
        return entries.getOrDefault(source, Map.of()).get(key);
    }

    void load(Source source, Loader loader, LookupContext lookups, List<Key> keys) {
        Map<Key, Entry> loaded = entries.computeIfAbsent(source, first -> new HashMap<>());
        keys.forEach(key -> loaded.put(key, new Entry(key)));
        loader.load(lookups, keys, (key, found) -> settle(requireNonNull(loaded.get(key)), found));
    }

    private void settle(Entry entry, LookupResult found) {
        entry.found = found;
        BiConsumer<Key, LookupResult> sink = sinks.remove(entry);
        if (sink != null) {
            sink.accept(entry.key, found);
        } else {
            onResult.run();
        }
    }

    /**
     * Gives the sink the results of those keys that were loaded early, and returns the other keys.
     *
     * @param mayWait whether a key that is still in flight goes to the sink later; if not, it is returned
     */
    List<Key> handOver(Source source, List<Key> keys, boolean mayWait, BiConsumer<Key, LookupResult> sink) {
        List<Key> others = new ArrayList<>();
        for (Key key : keys) {
            Entry entry = find(source, key);
            if (entry != null && entry.found != null) {
                sink.accept(key, entry.found);
            } else if (entry != null && mayWait) {
                sinks.put(entry, sink);
            } else {
                others.add(key);
            }
        }
        return others;
    }
}
