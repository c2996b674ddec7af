package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.cache.Generations;
import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** Lets concurrent requests of one caller, on any event loop, share the call for a key. */
final class SingleFlight {
    /** Takes the results of a call that a request began, on its event loop, with the stamp from before the call. */
    @FunctionalInterface
    interface Keeper {
        void keep(Map<Key, LookupResult> results, long stamp);
    }

    /** Says whether no write has overtaken a call for a key. */
    @FunctionalInterface
    interface Validity {
        boolean holds(long stamp, Key key);
    }

    /** One request's interest in a flight. */
    private record Waiter(LookupContext fanout, List<Key> keys, Keeper keeper, BiConsumer<Key, LookupResult> sink) {}

    private final BatchLoader source;
    private final Generations generations;
    private final Validity validity;
    /** Also the lock for every flight's waiters. */
    private final Map<EntityCache.Id, Flight> flights = new HashMap<>();

    SingleFlight(BatchLoader source, Generations generations, Validity validity) {
        this.source = source;
        this.generations = generations;
        this.validity = validity;
    }

    void load(LookupContext fanout, Digest scope, List<Key> keys, Keeper keeper, BiConsumer<Key, LookupResult> sink) {
        Map<Flight, Waiter> waits = new LinkedHashMap<>();
        Map<Key, LookupResult> settled = new LinkedHashMap<>();
        List<Flight> own = new ArrayList<>();
        synchronized (flights) {
            List<Key> unasked = new ArrayList<>();
            for (Key key : keys) {
                Flight flight = flights.get(new EntityCache.Id(scope, key));
                if (flight != null && validity.holds(flight.stamp, key)) {
                    waits.computeIfAbsent(flight, joined -> new Waiter(fanout, new ArrayList<>(), keeper, sink))
                            .keys
                            .add(key);
                } else {
                    unasked.add(key);
                }
            }
            for (BatchFetch fetch : source.prepare(fanout, unasked, settled::put)) {
                Flight flight = new Flight(fanout, scope, fetch, keeper);
                fetch.keys().forEach(key -> flights.put(new EntityCache.Id(scope, key), flight));
                waits.put(flight, new Waiter(fanout, fetch.keys(), keeper, sink));
                own.add(flight);
            }
            waits.forEach((flight, waiter) -> flight.waiters.add(waiter));
        }
        settled.forEach(sink);
        waits.forEach((flight, waiter) -> fanout.cancellation().onCancel(() -> flight.leave(waiter)));
        own.forEach(flight -> flight.fetch.start(flight::landed));
    }

    /** A fetch, which runs on its first request's event loop for as long as any request waits for it. */
    private final class Flight {
        private final LookupContext owner;
        private final Digest scope;
        private final BatchFetch fetch;
        private final Keeper keeper;
        private final long stamp = generations.stamp();
        private final List<Waiter> waiters = new ArrayList<>(1);
        private final Map<Key, LookupResult> results = new HashMap<>();

        Flight(LookupContext owner, Digest scope, BatchFetch fetch, Keeper keeper) {
            this.owner = owner;
            this.scope = scope;
            this.fetch = fetch;
            this.keeper = keeper;
        }

        void leave(Waiter waiter) {
            synchronized (flights) {
                if (!waiters.removeIf(each -> each == waiter) || !waiters.isEmpty()) {
                    return;
                }
                unlist();
            }
            EventLoops.run(owner.context(), fetch::cancel);
        }

        void landed(Key key, LookupResult found) {
            results.put(key, found.compact());
            if (results.size() < fetch.keys().size()) {
                return;
            }
            keeper.keep(results, stamp);
            List<Waiter> told;
            synchronized (flights) {
                unlist();
                told = List.copyOf(waiters);
                waiters.clear();
            }
            for (Waiter waiter : told) {
                if (waiter.fanout == owner) {
                    tell(waiter);
                } else {
                    waiter.fanout.context().runOnContext(ignored -> tellGuest(waiter, found.exhausted()));
                }
            }
        }

        private void tell(Waiter waiter) {
            waiter.keys.forEach(key -> waiter.sink.accept(key, requireNonNull(results.get(key))));
        }

        /** A limit that the first request ran into is not the others' to bear: they ask for themselves. */
        private void tellGuest(Waiter waiter, boolean ownerExhausted) {
            if (!ownerExhausted) {
                tell(waiter);
            } else if (!waiter.fanout.cancellation().isCancelled()) {
                load(waiter.fanout, scope, waiter.keys, waiter.keeper, waiter.sink);
            }
        }

        private void unlist() {
            fetch.keys().forEach(key -> flights.remove(new EntityCache.Id(scope, key), this));
        }
    }
}
