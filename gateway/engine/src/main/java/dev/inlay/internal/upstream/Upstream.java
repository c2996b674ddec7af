package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Service;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** One service at run time: its addresses, and what protects it. It outlives a reload that leaves the service as it is. */
public final class Upstream {
    record Address(BaseUrl url, String authority, ConnectionPool.Origin origin) {}

    private final Service service;
    private final List<Address> addresses;
    private final AtomicInteger turn = new AtomicInteger();
    private final Breaker breaker;
    private final RetryBudget retries;
    private final FairQueue queue;
    private final ServiceCredentials credentials;

    public Upstream(Service service, ConnectionPool network, Clock time) {
        this.service = service;
        this.addresses = service.urls().stream()
                .map(url -> new Address(url, url.authority(), network.origin(url, service.tls())))
                .toList();
        this.breaker = new Breaker(network.vertx(), service, time);
        this.retries = new RetryBudget(time);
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

    int nextTurn() {
        return addresses.size() == 1 ? 0 : turn.getAndIncrement();
    }

    int addressCount() {
        return addresses.size();
    }

    Address address(int number) {
        return addresses.get(Math.floorMod(number, addresses.size()));
    }
}
