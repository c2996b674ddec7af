package dev.inlay.internal.load;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.cache.Generations;
import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.observe.RequestListener.Outcome;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.spi.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lets concurrent requests of one caller, on any event loop, share one call for a key instead of each making its own.
 * One caller's requests may have different credentials, such as a token and its successor, so a refusal is shared only
 * among those with the same ones.
 */
final class SingleFlight {
    /** The cache's part in a call that a request began. It is used on that request's event loop. */
    interface Store {
        /** Returns the expired entry for a key, if it has an {@code ETag} by which the call can renew it. */
        @Nullable
        LookupResult revalidatable(Key key);

        /** Takes the call's results, with the stamp from before the call. */
        void store(Map<Key, LookupResult> results, long stamp);
    }

    /** Says whether no write has overtaken a call for a key. */
    @FunctionalInterface
    interface Validity {
        boolean isCurrent(long stamp, Key key);
    }

    /** One request's interest in a flight, with the stamp from when it first asked for those keys. */
    private record Waiter(
            LookupContext lookups, List<Key> keys, Store store, BiConsumer<Key, LookupResult> sink, long stamp) {
        Waiter withKeys(List<Key> others) {
            return new Waiter(lookups, others, store, sink, stamp);
        }
    }

    private final String resource;
    private final BatchLoader source;
    private final Generations generations;
    private final Validity validity;
    /** Also the lock for every flight's waiters. */
    private final Map<EntityCache.Id, Flight> flights = new HashMap<>();

    SingleFlight(String resource, BatchLoader source, Generations generations, Validity validity) {
        this.resource = resource;
        this.source = source;
        this.generations = generations;
        this.validity = validity;
    }

    void load(LookupContext lookups, Digest scope, List<Key> keys, Store store, BiConsumer<Key, LookupResult> sink) {
        load(new Waiter(lookups, keys, store, sink, generations.stamp()), scope, flight -> true);
    }

    /** Joins the flights that are under way and that the request may join, and begins others for the rest. */
    private void load(Waiter request, Digest scope, Predicate<Flight> mayJoin) {
        LookupContext lookups = request.lookups;
        Store store = request.store;
        BiConsumer<Key, LookupResult> sink = request.sink;
        Map<Flight, Waiter> waits = new LinkedHashMap<>();
        Map<Key, LookupResult> settled = new LinkedHashMap<>();
        List<Flight> own = new ArrayList<>();
        synchronized (flights) {
            List<Key> unsent = new ArrayList<>();
            for (Key key : request.keys) {
                Flight flight = flights.get(new EntityCache.Id(scope, key));
                if (flight != null && validity.isCurrent(flight.stamp, key) && mayJoin.test(flight)) {
                    waits.computeIfAbsent(flight, joined -> request.withKeys(new ArrayList<>()))
                            .keys
                            .add(key);
                } else {
                    unsent.add(key);
                }
            }
            for (BatchFetch fetch : source.prepare(lookups, unsent, settled::put)) {
                Flight flight = new Flight(lookups, scope, fetch, store);
                fetch.keys().forEach(key -> flights.put(new EntityCache.Id(scope, key), flight));
                waits.put(flight, request.withKeys(fetch.keys()));
                own.add(flight);
            }
            waits.forEach((flight, waiter) -> flight.waiters.add(waiter));
        }
        settled.forEach(sink);
        waits.forEach((flight, waiter) -> lookups.cancellation().onCancel(() -> flight.leave(waiter)));
        own.forEach(flight -> flight.fetch.start(flight.store::revalidatable, flight::onResult));
    }

    private static boolean isRefusal(LookupResult found) {
        return found.failure() != null
                && (found.failure().status() == 401 || found.failure().status() == 403);
    }

    /** A fetch, which runs on its first request's event loop for as long as any request waits for it. */
    private final class Flight {
        private final LookupContext owner;
        private final Digest scope;
        private final BatchFetch fetch;
        private final Store store;
        private final Caller.Forwarded carried;
        private final long stamp = generations.stamp();
        private final List<Waiter> waiters = new ArrayList<>(1);
        private final Map<Key, LookupResult> results = new HashMap<>();

        /** A row with an array of keys belongs to each of them, and is copied only once. */
        private final Map<Json, Json> copies = new IdentityHashMap<>();

        Flight(LookupContext owner, Digest scope, BatchFetch fetch, Store store) {
            this.owner = owner;
            this.scope = scope;
            this.fetch = fetch;
            this.store = store;
            this.carried = source.forwarded(owner.caller());
        }

        void leave(Waiter waiter) {
            boolean last;
            synchronized (flights) {
                if (!waiters.removeIf(each -> each == waiter)) {
                    return;
                }
                last = waiters.isEmpty();
                if (last) {
                    unlist();
                }
            }
            if (waiter.lookups != owner) {
                report(waiter, Outcome.DROPPED);
            }
            if (last) {
                EventLoops.run(owner.context(), fetch::cancel);
            }
        }

        void onResult(Key key, LookupResult found) {
            results.put(key, found.compact(row -> copies.computeIfAbsent(row, Json::compact)));
            if (results.size() < fetch.keys().size()) {
                return;
            }
            store.store(results, stamp);
            List<Waiter> waiting;
            synchronized (flights) {
                unlist();
                waiting = List.copyOf(waiters);
                waiters.clear();
            }
            for (Waiter waiter : waiting) {
                if (waiter.lookups == owner) {
                    deliver(waiter);
                } else {
                    waiter.lookups.context().runOnContext(ignored -> deliverToOther(waiter));
                }
            }
        }

        private void deliver(Waiter waiter) {
            waiter.keys.forEach(key -> waiter.sink.accept(key, requireNonNull(results.get(key))));
        }

        /**
         * Neither a limit that the first request reached nor a refusal of its credentials applies to the others, so
         * they then make their own call.
         */
        private void deliverToOther(Waiter waiter) {
            boolean exhausted = anyResult(waiter, LookupResult::exhausted);
            Caller.Forwarded own =
                    anyResult(waiter, SingleFlight::isRefusal) ? source.forwarded(waiter.lookups.caller()) : carried;
            boolean triesOwnCredentials = !own.equals(carried);
            if (!exhausted && !triesOwnCredentials) {
                report(waiter, outcomeFor(waiter));
                deliverUnlessCreated(waiter);
            } else if (!waiter.lookups.cancellation().isCancelled()) {
                // Joining other credentials again could keep a request waiting behind one refused token after another.
                load(waiter, scope, flight -> !triesOwnCredentials || own.equals(flight.carried));
            }
        }

        /**
         * A write that creates an entity need not invalidate its id. So a request that came after a write asks again for
         * the keys that a call from before it did not find.
         */
        private void deliverUnlessCreated(Waiter waiter) {
            List<Key> again = new ArrayList<>(0);
            for (Key key : waiter.keys) {
                LookupResult found = requireNonNull(results.get(key));
                if (stamp < waiter.stamp
                        && found.failure() == null
                        && found.rows().isEmpty()) {
                    again.add(key);
                } else {
                    waiter.sink.accept(key, found);
                }
            }
            if (!again.isEmpty() && !waiter.lookups.cancellation().isCancelled()) {
                load(waiter.withKeys(again), scope, flight -> flight.stamp >= waiter.stamp);
            }
        }

        private void report(Waiter waiter, Outcome outcome) {
            int level = waiter.lookups.stats().level();
            waiter.lookups.client().reportSharedCall(resource, level, waiter.keys.size(), outcome);
        }

        private Outcome outcomeFor(Waiter waiter) {
            for (Key key : waiter.keys) {
                Problem failure = requireNonNull(results.get(key)).failure();
                if (failure != null) {
                    return failure.status() == 504 ? Outcome.TIMEOUT : Outcome.of(failure.status());
                }
            }
            return Outcome.OK;
        }

        private boolean anyResult(Waiter waiter, Predicate<LookupResult> test) {
            return waiter.keys.stream().anyMatch(key -> test.test(requireNonNull(results.get(key))));
        }

        private void unlist() {
            fetch.keys().forEach(key -> flights.remove(new EntityCache.Id(scope, key), this));
        }
    }
}
