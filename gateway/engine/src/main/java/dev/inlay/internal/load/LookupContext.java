package dev.inlay.internal.load;

import dev.inlay.internal.upstream.UpstreamClient;
import io.vertx.core.Context;

/**
 * What a {@link Loader} needs to know of the request that it loads for.
 *
 * @param context the request's event loop, on which all the other parts live
 */
public record LookupContext(
        Context context,
        Caller caller,
        UpstreamClient client,
        CallBudget budget,
        Cancellation cancellation,
        LookupStats stats) {}
