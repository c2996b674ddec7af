package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.load.Loader;
import dev.inlay.internal.load.Loaders;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys that one request wants of each lookup. Each is asked for once, and all of one level together. */
final class PendingKeys {
    /** Room for a usual page's keys, so that their maps seldom grow. */
    static final int USUAL_KEYS = 128;

    /** One key of one lookup. */
    static final class Want {
        final Key key;

        @Nullable
        LookupResult found;

        private Want(Key key) {
            this.key = key;
        }
    }

    /** The wants of one lookup. */
    final class Shelf {
        private final Loader loader;
        private final Map<Key, Want> wants = new HashMap<>(USUAL_KEYS);
        private List<Key> unasked = new ArrayList<>();

        private Shelf(Loader loader) {
            this.loader = loader;
        }

        Want want(Key key) {
            Want want = wants.get(key);
            if (want == null) {
                want = new Want(key);
                wants.put(key, want);
                unasked.add(key);
            }
            return want;
        }

        private void settle(Key key, LookupResult found) {
            PendingKeys.this.settle(requireNonNull(wants.get(key)), found);
        }
    }

    private record Waiter(Promise<Void> promise, boolean strict) {}

    private final LookupContext fanout;
    private final Loaders loaders;
    private final ResponseMetadata parts;
    private final Map<Lookup, Shelf> byLookup = new IdentityHashMap<>(4);
    private final List<Shelf> shelves = new ArrayList<>();
    private final List<Waiter> waiters = new ArrayList<>(1);
    private int outstanding;
    private @Nullable LookupResult expiry;

    PendingKeys(LookupContext fanout, Loaders loaders, ResponseMetadata parts) {
        this.fanout = fanout;
        this.loaders = loaders;
        this.parts = parts;
    }

    Shelf of(Resource resource, Lookup lookup) {
        Shelf shelf = byLookup.get(lookup);
        if (shelf == null) {
            shelf = new Shelf(loaders.of(lookup));
            byLookup.put(lookup, shelf);
            shelves.add(shelf);
            parts.addForwarding(resource.service(), shelf.loader.isPersonal(fanout.caller()));
        }
        return shelf;
    }

    /** Asks for all that is new. It ends when every want is settled; or at once on a limit, or if strict, a failure. */
    Future<Void> fetch(boolean strict) {
        Promise<Void> promise = Promise.promise();
        waiters.add(new Waiter(promise, strict));
        int keys = 0;
        for (Shelf shelf : shelves) {
            keys += shelf.unasked.size();
        }
        if (keys > 0) {
            fanout.stats().beginLevel(keys);
        }
        // One more than the keys, so that a level is not over before all its lookups have begun.
        outstanding += keys + 1;
        for (Shelf shelf : shelves) {
            List<Key> asked = shelf.unasked;
            if (asked.isEmpty()) {
                continue;
            }
            shelf.unasked = new ArrayList<>();
            if (expiry != null) {
                asked.forEach(key -> shelf.settle(key, requireNonNull(expiry)));
            } else if (!promise.future().failed()) {
                shelf.loader.load(fanout, asked, shelf::settle);
            } else {
                asked.forEach(key -> shelf.settle(
                        key, LookupResult.failed((Problem) promise.future().cause())));
            }
        }
        countDown();
        return promise.future();
    }

    /** Fails all that is outstanding, and all that is wanted later. */
    void expire(Problem problem) {
        LookupResult failed = LookupResult.failed(problem);
        expiry = failed;
        fanout.cancellation().cancel();
        shelves.stream()
                .flatMap(shelf -> shelf.wants.values().stream())
                .toList()
                .forEach(want -> settle(want, failed));
    }

    private void settle(Want want, LookupResult found) {
        if (want.found != null) {
            return;
        }
        want.found = found;
        if (found.failure() != null) {
            List<Waiter> failed = waiters.stream()
                    .filter(waiter -> waiter.strict || found.exhausted())
                    .toList();
            waiters.removeAll(failed);
            failed.forEach(waiter -> waiter.promise.fail(found.failure()));
        }
        countDown();
    }

    private void countDown() {
        if (--outstanding == 0) {
            List<Waiter> done = List.copyOf(waiters);
            waiters.clear();
            done.forEach(waiter -> waiter.promise.complete());
        }
    }
}
