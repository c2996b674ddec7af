package dev.inlay.internal.resolve;

import dev.inlay.internal.limits.WorkMeter;
import dev.inlay.internal.load.Loaders;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import io.vertx.core.Future;
import java.util.List;

/** Resolves plans for one request. */
public final class Resolver {
    final Catalog catalog;
    final IdPatterns patterns;
    final LookupContext lookups;
    final WorkMeter meter;
    final ResponseMetadata metadata;
    final RowUrls urls;
    final PendingKeys pendingKeys;

    private int entities;

    public Resolver(
            Catalog catalog,
            IdPatterns patterns,
            Loaders loaders,
            LookupContext lookups,
            WorkMeter meter,
            ResponseMetadata metadata,
            RowUrls urls) {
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
        return new Resolution(this, plan, strict).run(rows, access);
    }

    /** Ends every lookup that is outstanding or begins later, and says whether a cache entry stood in for one. */
    public boolean expire(Problem problem) {
        return pendingKeys.expire(problem);
    }

    int nextRowNumber() {
        return entities++;
    }
}
