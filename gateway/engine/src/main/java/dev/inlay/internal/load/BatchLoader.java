package dev.inlay.internal.load;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.cache.LookupResult;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.model.Tls;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Loads keys from the service, in parallel batches. */
final class BatchLoader implements Loader {
    private final Resource resource;
    private final Lookup lookup;
    private final Upstream upstream;
    private final Batcher batcher;
    private final Clock clock;
    private final int rowsPerKey;

    BatchLoader(Resource resource, Lookup lookup, Upstream upstream, Clock clock) {
        this(resource, lookup, upstream, clock, Integer.MAX_VALUE);
    }

    private BatchLoader(Resource resource, Lookup lookup, Upstream upstream, Clock clock, int rowsPerKey) {
        this.rowsPerKey = rowsPerKey;
        this.resource = resource;
        this.lookup = lookup;
        this.upstream = upstream;
        this.batcher = new Batcher(lookup, upstream.service());
        this.clock = clock;
    }

    @Override
    public void load(LookupContext lookups, List<Key> keys, BiConsumer<Key, LookupResult> sink) {
        for (BatchFetch fetch : prepare(lookups, keys, sink)) {
            lookups.cancellation().onCancel(fetch::cancel);
            fetch.start(sink);
        }
    }

    @Override
    public BatchLoader firstRows(int rows) {
        return new BatchLoader(resource, lookup, upstream, clock, rows);
    }

    @Override
    public boolean isPersonal(Caller caller) {
        return upstream.service().privileged() || forwarded(caller).isPersonal();
    }

    /**
     * Makes the fetches for some keys and takes them from the call budget, without starting them. Keys that need no
     * call go to {@code settled}.
     */
    List<BatchFetch> prepare(LookupContext lookups, List<Key> keys, BiConsumer<Key, LookupResult> settled) {
        Caller.Forwarded forwarded = forwarded(lookups.caller());
        Query extra = forwarded.query().with(upstream.credentials().lookupQuery());
        List<Batch> batches = batcher.split(keys, lookups.caller(), extra, settled);
        try {
            lookups.budget().spend(batches.size());
        } catch (LimitExceeded limit) {
            batches.forEach(batch -> batch.keys().forEach(key -> settled.accept(key, LookupResult.failed(limit))));
            return List.of();
        }
        List<BatchFetch> fetches = new ArrayList<>(batches.size());

        for (Batch batch : batches) {
            RowMatcher matcher = new RowMatcher(lookup, batch.keys(), resource.id(), batcher.keyIsInPath());
            fetches.add(new BatchFetch(
                            lookups,
                            upstream,
                            clock,
                            lookup,
                            batch,
                            matcher,
                            forwarded,
                            (half, noCall) -> prepare(lookups, half, noCall))
                    .stoppingAt(rowsPerKey));
        }
        return fetches;
    }

    /**
     * Everything that this lookup takes from a request, which is what tells callers apart in the cache. It is empty if
     * the lookup takes nothing.
     */
    List<String> identify(Caller caller) {
        Caller.Forwarded forwarded = forwarded(caller);
        if (forwarded.headers().isEmpty()
                && forwarded.query().isEmpty()
                && batcher.routeVariables().isEmpty()) {
            return List.of();
        }
        List<String> texts = new ArrayList<>();
        forwarded.describe(caller.identity(), texts);
        batcher.routeVariables().forEach(variable -> texts.add(requireNonNullElse(caller.variable(variable), "")));
        return texts;
    }

    /**
     * A digest of all the settings that decide what a fetch returns and how long it is cached, so that a changed file
     * never reads old entries.
     */
    Digest fingerprint() {
        Service service = upstream.service();
        Tls tls = requireNonNullElse(service.tls(), new Tls(null, null, null));
        List<String> texts = Stream.of(
                        lookup,
                        resource.id(),
                        resource.cache(),
                        service.name(),
                        service.urls(),
                        service.aliases(),
                        service.forwardHeaders(),
                        service.forwardQuery(),
                        service.headers(),
                        upstream.credentials().lookupQuery(),
                        tls.ca(),
                        tls.cert())
                .map(String::valueOf)
                .toList();
        return Digest.of(Stream.concat(texts.stream(), upstream.credentials().describeLookupToken().stream())
                .toList());
    }

    /** What this lookup carries of a request, with its raw credentials. */
    Caller.Forwarded forwarded(Caller caller) {
        return caller.forwardedTo(
                upstream.service(), resource.cache() != null && resource.cache().shared());
    }
}
