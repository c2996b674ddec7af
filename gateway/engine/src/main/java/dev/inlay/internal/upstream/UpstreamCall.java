package dev.inlay.internal.upstream;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;

/** A call that {@link UpstreamClient} has begun. Use it on the client's event loop. */
public interface UpstreamCall {
    /**
     * The response, whatever its status. It fails with a {@link Problem}, which is an {@link Unanswered} if no whole
     * response came, or with {@link Body.Unreadable} or {@link LimitExceeded}.
     */
    Future<UpstreamResponse> response();

    /** Ends a call that is no longer wanted. */
    void cancel();
}
