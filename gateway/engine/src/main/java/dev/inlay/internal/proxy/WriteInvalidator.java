package dev.inlay.internal.proxy;

import dev.inlay.internal.cache.CacheInvalidator;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.request.Deployment;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.model.Resource;
import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Invalidates the cache entries that a forwarded write may change, and holds the write's response back until that is
 * done, so that the caller's next read sees the write. For a read it does nothing.
 */
public final class WriteInvalidator {
    static final WriteInvalidator NONE = new WriteInvalidator(null);

    /** The deployment is asked for each time, because a reload during the write may begin to cache the resource. */
    private record Target(RequestContext request, String resource, Supplier<Deployment> current) {
        CacheInvalidator cache() {
            return current.get().invalidator();
        }

        Future<Void> invalidate() {
            return cache().invalidateWrite(
                            resource,
                            request.routed().method(),
                            request.routed().target(),
                            name -> Headers.joined(request.http().headers(), name));
        }
    }

    private final @Nullable Target target;
    private Future<Void> pending = Future.succeededFuture();
    private boolean refused;

    private WriteInvalidator(@Nullable Target target) {
        this.target = target;
    }

    public static WriteInvalidator of(RequestContext request, Supplier<Deployment> current) {
        Resource returns = request.route().returns();
        return returns == null || !request.routed().isWrite()
                ? NONE
                : new WriteInvalidator(new Target(request, returns.name(), current));
    }

    /** Whether the request can make anything in the cache wrong. */
    boolean affectsCache() {
        return target != null && !refused && target.cache().isCached(target.resource);
    }

    /** Notes the service's status, which may show that the write changed nothing. */
    void responded(int status) {
        if (target != null) {
            refused = CacheInvalidator.isRefusal(status);
        }
    }

    void invalidate() {
        if (target != null && affectsCache()) {
            Future<Void> latest = target.invalidate();
            pending = EventLoops.moveTo(target.request.context(), pending.eventually(() -> latest));
        }
    }

    boolean isDone() {
        return pending.isComplete();
    }

    /** Runs a task when every invalidation so far is done, which may be at once. */
    void whenDone(Runnable task) {
        if (isDone()) {
            task.run();
        } else {
            pending.onComplete(done -> task.run());
        }
    }
}
