package dev.inlay.internal.compose;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.limits.MemoryBudget;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.RowUrlRewriter;
import dev.inlay.internal.request.Deployment;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.ConnectionPool;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import dev.inlay.spi.Courier;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.Supplier;

/** Makes the {@link Courier}s that plugins get, and the clients for their calls, which may outlive requests and reloads. */
public final class CourierFactory {
    private final Vertx vertx;
    private final Clock clock;
    private final ConnectionPool pool;
    private final MemoryBudget memory;
    private final Supplier<Deployment> current;
    /** The services that writes from before a reload still call. Keeping them saves a token and a connection a call. */
    private final Cache<Service, Upstream> replaced = Caffeine.newBuilder()
            .maximumSize(64)
            .expireAfterAccess(Duration.ofMinutes(1))
            .build();

    public CourierFactory(
            Vertx vertx, Clock clock, ConnectionPool pool, MemoryBudget memory, Supplier<Deployment> current) {
        this.vertx = vertx;
        this.clock = clock;
        this.pool = pool;
        this.memory = memory;
        this.current = current;
    }

    /** A courier for calls that no request caused. */
    public Courier anonymous() {
        return new DefaultCourier(this, Caller.nobody(), null, RequestListener.NONE);
    }

    Courier forRequest(RequestContext request, Caller caller) {
        DefaultCourier.Original original = new DefaultCourier.Original(
                caller.identity().carried(ForwardedHeaders.forFurtherCall(request)),
                Query.of(request.routed().target()),
                ForwardedHeaders.requestedHost(request),
                ForwardedHeaders.base(request),
                request.route().envelope(),
                new RowUrlRewriter(request),
                request::serviceHeaders);
        return new DefaultCourier(this, caller, original, request.listener());
    }

    Context context() {
        return vertx.getOrCreateContext();
    }

    Clock clock() {
        return clock;
    }

    Deployment deployment() {
        return current.get();
    }

    /** The service as the plugin knows it, even if a reload has since changed or removed it. */
    Upstream upstream(Service service) {
        Upstream known = deployment().upstreams().get(service.name());
        return known != null && known.service().equals(service)
                ? known
                : replaced.get(service, old -> new Upstream(old, pool, clock));
    }

    /** The account has no limit, because refusing a step's response would leave its write in doubt. */
    MemoryAccount openAccount() {
        return memory.openAccount(Long.MAX_VALUE);
    }
}
