package dev.inlay.internal.load;

import dev.inlay.internal.upstream.UpstreamClient;
import io.vertx.core.Context;
import java.util.function.Supplier;

/**
 * What a {@link Loader} needs to know of the request that it loads for.
 *
 * @param context the request's event loop, on which all the other parts live
 * @param background opens a context for the same caller, for calls that the request does not wait for. It has limits
 *     of its own, and ends when it is cancelled.
 */
public record LookupContext(
        Context context,
        Caller caller,
        UpstreamClient client,
        CallBudget budget,
        Cancellation cancellation,
        LookupStats stats,
        Supplier<LookupContext> background) {
    /** The same request's context for lookups that belong some levels after the current one. */
    public LookupContext ahead(int levels) {
        return new LookupContext(context, caller, client, budget, cancellation, stats.ahead(levels), background);
    }
}
