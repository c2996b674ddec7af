package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Service;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One service at run time: its replicas, breaker, queue and retry budget. It outlives a reload that does not change the
 * service.
 */
public final class Upstream {
    record Replica(BaseUrl url, String authority, ConnectionPool.Origin origin) {}

    private final Service service;
    private final List<Replica> replicas;
    private final AtomicInteger turn = new AtomicInteger();
    private final Breaker breaker;
    private final RetryBudget retries;
    private final FairQueue queue;
    private final ServiceCredentials credentials;

    public Upstream(Service service, ConnectionPool pool, Clock clock) {
        this.service = service;
        this.replicas = service.urls().stream()
                .map(url -> new Replica(url, url.authority(), pool.origin(url, service.tls())))
                .toList();
        this.breaker = new Breaker(pool.vertx(), service, clock);
        this.retries = new RetryBudget(clock);
        this.credentials = new ServiceCredentials(service);
        this.queue = new FairQueue(service.maxInFlight());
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

    RetryBudget retries() {
        return retries;
    }

    FairQueue queue() {
        return queue;
    }

    int nextReplica() {
        return replicas.size() == 1 ? 0 : turn.getAndIncrement();
    }

    int replicaCount() {
        return replicas.size();
    }

    Replica replica(int number) {
        return replicas.get(Math.floorMod(number, replicas.size()));
    }
}
