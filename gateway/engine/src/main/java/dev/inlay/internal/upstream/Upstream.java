package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.model.Service;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One service at run time: its replicas and their connections, its credentials, breaker, queue and retry budget. It
 * outlives a reload that does not change the service.
 */
public final class Upstream {
    private static final Duration DEFAULT_CONNECT_TIMEOUT = Duration.ofSeconds(1);

    private final Service service;
    private final ConnectionPool pool;
    private final Clock clock;
    private final Balancer balancer;
    private final ReplicaDiscovery discovery;
    private final ServiceCredentials credentials;
    private final Breaker breaker;
    private final RetryBudget retries;
    private final FairQueue queue;

    public Upstream(Service service, ConnectionPool pool, Clock clock) {
        this(service, pool, clock, null);
    }

    private Upstream(Service service, ConnectionPool pool, Clock clock, @Nullable Upstream shared) {
        this.service = service;
        this.pool = pool;
        this.clock = clock;
        this.balancer = shared != null ? shared.balancer : new Balancer(service, clock);
        this.discovery = shared != null ? shared.discovery : new ReplicaDiscovery(service, balancer, pool, clock);
        this.credentials = shared != null ? shared.credentials : new ServiceCredentials(service, pool.context(), clock);
        this.breaker = new Breaker(pool.vertx(), service, clock);
        this.retries = new RetryBudget(clock);
        this.queue = new FairQueue(service.maxInFlight());
    }

    /** Returns an upstream with the same replicas and token, whose breaker and retry budget remember no failure. */
    public Upstream withNewBreaker() {
        return new Upstream(service, pool, clock, this);
    }

    public Service service() {
        return service;
    }

    public Breaker breaker() {
        return breaker;
    }

    public ServiceCredentials credentials() {
        return credentials;
    }

    /** Names the replicas that are ejected, for operators: a URL each, with the address if its host is a name. */
    public List<String> ejected() {
        return balancer.ejected();
    }

    /** Closes the connections as they become idle, after a reload has replaced the service. Calls still work. */
    public void retire() {
        discovery.retire();
    }

    Clock clock() {
        return clock;
    }

    Balancer balancer() {
        return balancer;
    }

    ReplicaDiscovery discovery() {
        return discovery;
    }

    RetryBudget retries() {
        return retries;
    }

    FairQueue queue() {
        return queue;
    }

    /** The wait for one connection. It is null if only the call's own timeout applies. */
    @Nullable
    Duration connectTimeout() {
        ConnectTimeout configured = service.extensions().get(ConnectTimeout.class);
        if (configured != null) {
            return configured.duration();
        }
        // The default leaves time to call another replica, however short the timeout is.
        Duration half = service.timeout().dividedBy(2);
        Duration byDefault = half.compareTo(DEFAULT_CONNECT_TIMEOUT) < 0 ? half : DEFAULT_CONNECT_TIMEOUT;
        return balancer.hasSeveral() ? byDefault : null;
    }
}
