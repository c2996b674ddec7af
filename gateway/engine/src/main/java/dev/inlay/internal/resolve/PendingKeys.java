package dev.inlay.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.load.Loader;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Collects the keys that one request needs from each lookup. Each key is loaded once, and the keys of one level are
 * loaded together.
 */
final class PendingKeys {
    /** The capacity for a usual page's keys, so that their maps seldom grow. */
    static final int USUAL_KEYS = 128;

    /** One key of one lookup. */
    static final class Entry {
        final Key key;

        @Nullable
        LookupResult found;

        /** Whether the request has paid for keeping the rows. */
        boolean charged;

        Entry(Key key) {
            this.key = key;
        }
    }

    /** The keys of one lookup. */
    final class Group {
        final Source source;
        private final Loader loader;
        private final Map<Key, Entry> entries = new HashMap<>(USUAL_KEYS);
        private List<Key> unsent = new ArrayList<>();

        private Group(Source source, Loader loader) {
            this.source = source;
            this.loader = loader;
        }

        Entry entry(Key key) {
            Entry entry = entries.get(key);
            if (entry == null) {
                entry = new Entry(key);
                entries.put(key, entry);
                unsent.add(key);
            }
            return entry;
        }

        /** Returns the keys that have not been sent, which from now on count as sent. */
        List<Key> takeUnsent() {
            if (unsent.isEmpty()) {
                return List.of();
            }
            List<Key> keys = unsent;
            unsent = new ArrayList<>();
            return keys;
        }

        /** The keys that have been sent and have no result yet. */
        private List<Key> awaited() {
            Set<Key> notSent = Set.copyOf(unsent);
            return entries.values().stream()
                    .filter(entry -> entry.found == null && !notSent.contains(entry.key))
                    .map(entry -> entry.key)
                    .toList();
        }

        private void fallBack(List<Key> keys, LookupResult failure) {
            Function<Key, LookupResult> results = loader.fallBack(lookups, failure);
            for (Key key : keys) {
                LookupResult found = results.apply(key);
                fellBackOnCache |= found.failure() == null;
                settle(key, found);
            }
        }

        private void settle(Key key, LookupResult found) {
            PendingKeys.this.settle(requireNonNull(entries.get(key)), found);
        }
    }

    /** Identifies a group: its lookup, and how many of each key's rows are needed. */
    record Source(Lookup lookup, int rows) {
        static final int ALL_ROWS = Integer.MAX_VALUE;

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Source source && source.lookup == lookup && source.rows == rows;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(lookup) + rows;
        }
    }

    private record Waiter(Promise<Void> promise, boolean strict) {}

    private final LookupContext lookups;
    private final Function<Lookup, Loader> loaders;
    private final ResponseMetadata metadata;
    private final Map<Lookup, Group> byLookup = new IdentityHashMap<>(4);
    private final Map<Source, Group> cutGroups = new HashMap<>();
    private final List<Group> groups = new ArrayList<>();
    private final List<Waiter> waiters = new ArrayList<>(1);
    private int outstanding;
    private boolean fellBackOnCache;
    private @Nullable LookupResult expiry;
    private @Nullable EarlyLoads early;
    private @Nullable Runnable onResult;

    PendingKeys(LookupContext lookups, Function<Lookup, Loader> loaders, ResponseMetadata metadata) {
        this.lookups = lookups;
        this.loaders = loaders;
        this.metadata = metadata;
    }

    Group of(Resource resource, Lookup lookup) {
        Group group = byLookup.get(lookup);
        if (group == null) {
            group = newGroup(resource, new Source(lookup, Source.ALL_ROWS), loaders.apply(lookup));
            byLookup.put(lookup, group);
        }
        return group;
    }

    /** The keys of a lookup of which only the first rows are needed. */
    Group firstRowsOf(Resource resource, Lookup lookup, int rows) {
        return cutGroups.computeIfAbsent(
                new Source(lookup, rows),
                cut -> newGroup(resource, cut, loaders.apply(lookup).firstRows(rows)));
    }

    private Group newGroup(Resource resource, Source source, Loader loader) {
        Group group = new Group(source, loader);
        groups.add(group);
        metadata.addForwarding(resource.service(), loader.isPersonal(lookups.caller()));
        return group;
    }

    /**
     * Loads all new keys. It completes when every key has a result. It fails at once on a limit, and with
     * {@code strict} on any failure.
     */
    Future<Void> fetch(boolean strict) {
        Promise<Void> promise = Promise.promise();
        waiters.add(new Waiter(promise, strict));
        int keys = 0;
        for (Group group : groups) {
            keys += group.unsent.size();
        }
        if (keys > 0) {
            lookups.stats().beginLevel(keys);
        }
        // One more than the keys, so that a level is not over before all its lookups have begun.
        outstanding += keys + 1;
        for (Group group : groups) {
            List<Key> keysToSend = group.takeUnsent();
            if (early != null) {
                keysToSend = early.handOver(group.source, keysToSend, expiry == null, group::settle);
            }
            if (keysToSend.isEmpty()) {
                continue;
            }
            if (expiry != null) {
                group.fallBack(keysToSend, expiry);
            } else if (!promise.future().failed()) {
                group.loader.load(lookups, keysToSend, group::settle);
            } else {
                keysToSend.forEach(key -> group.settle(
                        key, LookupResult.failed((Problem) promise.future().cause())));
            }
        }
        countDown();
        return promise.future();
    }

    List<Group> groups() {
        return groups;
    }

    /** Whether lookups may be sent ahead of their level. Two plans at once could add keys to each other's lookups. */
    boolean mayLoadEarly() {
        return waiters.size() == 1 && !lookups.cancellation().isCancelled();
    }

    /** Sets the task that runs whenever a key gets its result. */
    void onResult(@Nullable Runnable task) {
        onResult = task;
    }

    /** The entry of a key that this request has asked for, at its level or ahead of it. */
    @Nullable
    Entry find(Source source, Key key) {
        Group group = source.rows == Source.ALL_ROWS ? byLookup.get(source.lookup) : cutGroups.get(source);
        Entry entry = group == null ? null : group.entries.get(key);
        return entry != null || early == null ? entry : early.find(source, key);
    }

    /**
     * Loads keys that a later level will ask for, but for those that have been asked for. {@code previewed} is their
     * group in a {@link Preview}.
     */
    void loadEarly(Group previewed, List<Key> keys, int levelsAhead) {
        List<Key> unsent =
                keys.stream().filter(key -> find(previewed.source, key) == null).toList();
        if (unsent.isEmpty()) {
            return;
        }
        if (early == null) {
            early = new EarlyLoads(this::announceResult);
        }
        early.load(previewed.source, previewed.loader, lookups.ahead(levelsAhead), unsent);
    }

    private void announceResult() {
        if (onResult != null) {
            onResult.run();
        }
    }

    /**
     * Ends the wait for every key that is outstanding or is added later. Each gets the cache entry that may stand in for
     * it, or else fails.
     *
     * @return whether a cache entry stood in
     */
    boolean expire(Problem problem) {
        LookupResult failed = LookupResult.failed(problem);
        expiry = failed;
        lookups.cancellation().cancel();
        // The keys are listed first, because the last one to settle begins the next level, which adds others.
        Map<Group, List<Key>> waiting = new LinkedHashMap<>();
        groups.forEach(group -> waiting.put(group, group.awaited()));
        waiting.forEach((group, keys) -> group.fallBack(keys, failed));
        return fellBackOnCache;
    }

    private void settle(Entry entry, LookupResult found) {
        if (entry.found != null) {
            return;
        }
        entry.found = found;
        announceResult();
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
