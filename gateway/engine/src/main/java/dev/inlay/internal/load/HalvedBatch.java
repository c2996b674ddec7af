package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Fetches the two halves of a batch that got a 404 under {@code on-404: split}, and reports them as one result. A half
 * that gets a 404 is halved in its turn.
 */
final class HalvedBatch {
    /** Makes the fetches for some keys within the call budget. Keys that get no call go to {@code settled}. */
    @FunctionalInterface
    interface Fetches {
        List<BatchFetch> prepare(List<Key> keys, BiConsumer<Key, LookupResult> settled);
    }

    private final List<Key> keys;
    private final Consumer<Function<Key, LookupResult>> whenDone;
    private final Map<Key, LookupResult> results = new HashMap<>();
    private final List<BatchFetch> halves = new ArrayList<>(2);

    HalvedBatch(List<Key> keys, Consumer<Function<Key, LookupResult>> whenDone) {
        this.keys = keys;
        this.whenDone = whenDone;
    }

    void start(Fetches fetches) {
        int middle = keys.size() / 2;
        halves.addAll(fetches.prepare(keys.subList(0, middle), this::onResult));
        halves.addAll(fetches.prepare(keys.subList(middle, keys.size()), this::onResult));
        if (results.values().stream().allMatch(found -> found.failure() == null)) {
            halves.forEach(half -> half.start(this::onResult));
        }
    }

    void cancel() {
        halves.forEach(BatchFetch::cancel);
    }

    /** A failure is that of the whole batch, as it would be without the halves. */
    private void onResult(Key key, LookupResult found) {
        results.put(key, found);
        if (found.failure() != null) {
            cancel();
            whenDone.accept(any -> found);
        } else if (results.size() == keys.size()) {
            whenDone.accept(each -> requireNonNull(results.get(each)));
        }
    }
}
