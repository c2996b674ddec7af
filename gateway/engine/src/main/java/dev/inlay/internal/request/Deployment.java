package dev.inlay.internal.request;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.cache.CacheInvalidator;
import dev.inlay.internal.cache.EntityCache;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.identity.IdentityResolver;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.load.Loaders;
import dev.inlay.internal.resolve.IdPatterns;
import dev.inlay.internal.routing.RouteTable;
import dev.inlay.internal.upstream.ConnectionPool;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.model.Catalog;
import dev.inlay.model.Service;
import java.util.HashMap;
import java.util.Map;

/**
 * One routes file, ready to serve: its route table, upstreams and loaders. A request keeps the deployment that it began
 * with, whatever is reloaded meanwhile.
 */
public record Deployment(
        Configuration configuration,
        RouteTable routes,
        Map<String, Upstream> upstreams,
        Loaders loaders,
        IdentityResolver identities,
        CacheInvalidator invalidator,
        IdPatterns patterns) {
    /** Services that did not change keep their breakers, queues and budgets. */
    public static Deployment of(
            Configuration configuration,
            IdentityResolver identities,
            Map<String, Upstream> previous,
            ConnectionPool pool,
            EntityCache cache,
            Clock clock) {
        Map<String, Upstream> upstreams = new HashMap<>();
        configuration.catalog().services().forEach((name, service) -> {
            Upstream old = previous.get(name);
            upstreams.put(
                    name, old != null && old.service().equals(service) ? old : new Upstream(service, pool, clock));
        });
        Loaders loaders = new Loaders(
                configuration.catalog(), service -> requireNonNull(upstreams.get(service.name())), cache, clock);
        return new Deployment(
                configuration,
                new RouteTable(configuration.routes()),
                upstreams,
                loaders,
                identities,
                new CacheInvalidator(configuration.catalog(), cache),
                new IdPatterns(configuration.catalog()));
    }

    /** Closes the connections of the services that the next deployment has changed or removed, as they become idle. */
    public void retireFor(Deployment next) {
        upstreams.forEach((name, upstream) -> {
            if (next.upstreams.get(name) != upstream) {
                upstream.retire();
            }
        });
    }

    public Catalog catalog() {
        return configuration.catalog();
    }

    public Upstream upstream(Service service) {
        return requireNonNull(upstreams.get(service.name()));
    }
}
