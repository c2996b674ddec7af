package dev.inlay.internal.resolve;

import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.limits.WorkMeter;
import dev.inlay.internal.load.Loader;
import dev.inlay.internal.load.Loaders;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Lookup;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Resolves plans for one request. */
public final class Resolver {
    final Catalog catalog;
    final IdPatterns patterns;
    final LookupContext lookups;
    final WorkMeter meter;
    final ResponseMetadata metadata;
    final RowUrls urls;
    final PendingKeys pendingKeys;

    /** Runs a {@link LookAhead}'s task after a short wait. */
    final Executor soon;

    private final Function<Lookup, Loader> loaders;
    private int entities;

    public Resolver(
            Catalog catalog,
            IdPatterns patterns,
            Loaders loaders,
            LookupContext lookups,
            WorkMeter meter,
            ResponseMetadata metadata,
            RowUrls urls) {
        this(
                catalog,
                patterns,
                loaders::of,
                lookups,
                meter,
                metadata,
                urls,
                task -> EventLoops.schedule(lookups.context(), LookAhead.DELAY_NANOS, task));
    }

    Resolver(
            Catalog catalog,
            IdPatterns patterns,
            Function<Lookup, Loader> loaders,
            LookupContext lookups,
            WorkMeter meter,
            ResponseMetadata metadata,
            RowUrls urls,
            Executor soon) {
        this.loaders = loaders;
        this.soon = soon;
        this.catalog = catalog;
        this.patterns = patterns;
        this.lookups = lookups;
        this.meter = meter;
        this.metadata = metadata;
        this.urls = urls;
        this.pendingKeys = new PendingKeys(lookups, loaders, metadata);
    }

    /** If strict, a failed lookup fails it; else its entities are left out, and noted in the parts. */
    public Future<List<Row>> resolve(List<Json> rows, Plan plan, Access access, boolean strict) {
        return new Resolution(this, rows, access, plan, strict, null).run();
    }

    /** Ends every lookup that is outstanding or begins later, and says whether a cache entry stood in for one. */
    public boolean expire(Problem problem) {
        return pendingKeys.expire(problem);
    }

    /** A resolver for the same request whose keys, headers and estimate of work count for nothing. */
    Resolver scratch() {
        return new Resolver(
                catalog,
                patterns,
                loaders,
                lookups,
                new WorkMeter(lookups.context(), MemoryAccount.unlimited(), 0, 0),
                new ResponseMetadata(MultiMap.caseInsensitiveMultiMap()),
                urls,
                soon);
    }

    int nextRowNumber() {
        return entities++;
    }
}
