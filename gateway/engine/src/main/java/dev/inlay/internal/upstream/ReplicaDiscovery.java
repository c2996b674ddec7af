package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.internal.vertx.HostNames;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Service;
import io.netty.util.NetUtil;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns a service's URLs into replicas, one for each address of a host name, and gives them to its {@link Balancer}.
 * Calls drive it, so a service that is idle or has been removed causes no DNS query and holds no timer.
 */
final class ReplicaDiscovery {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaDiscovery.class);

    /** How often the resolver is asked. It answers from its cache until the records' TTL has passed. */
    private static final long INTERVAL = Duration.ofSeconds(1).toNanos();
    /**
     * Addresses that have not been checked for this long may belong to another host by now, so calls wait for new ones.
     */
    private static final long OUTDATED = Duration.ofSeconds(5).toNanos();
    /** After this wait for DNS, calls go on with the addresses that are known. */
    private static final long MAX_WAIT = Duration.ofMillis(500).toNanos();

    private static final Future<Void> READY = Future.succeededFuture();

    /** One URL of the service, and the replicas that it stands for. The discovery's lock guards it. */
    private static final class Target {
        final BaseUrl url;
        List<Replica> replicas = List.of();
        boolean resolving;

        Target(BaseUrl url) {
            this.url = url;
        }

        boolean isName() {
            return !url.host().startsWith("[") && !NetUtil.isValidIpV4Address(url.host());
        }
    }

    private final Service service;
    private final Balancer balancer;
    private final ConnectionPool pool;
    private final Clock clock;
    private final List<Target> targets;
    private final boolean hasNames;
    private volatile Future<Void> ready = READY;
    private volatile long checkedAt;
    private boolean retired;

    ReplicaDiscovery(Service service, Balancer balancer, ConnectionPool pool, Clock clock) {
        this.service = service;
        this.balancer = balancer;
        this.pool = pool;
        this.clock = clock;
        this.targets = service.urls().stream().map(Target::new).toList();
        this.hasNames = targets.stream().anyMatch(Target::isName);
        this.checkedAt = clock.nanos() - OUTDATED;
        targets.forEach(target -> update(target, List.of()));
    }

    /** Resolves the names again if that is due. The future succeeds, on any thread, once a replica may be picked. */
    Future<Void> refresh() {
        if (hasNames && clock.nanos() - checkedAt >= INTERVAL) {
            startResolving();
        }
        return ready;
    }

    /** Closes the replicas' connections as they become idle. */
    synchronized void retire() {
        retired = true;
        targets.forEach(target -> target.replicas.forEach(each -> each.origin().retire()));
    }

    private void startResolving() {
        Promise<Void> resolved = Promise.promise();
        List<Target> due;
        synchronized (this) {
            long now = clock.nanos();
            if (now - checkedAt < INTERVAL) {
                return;
            }
            due = targets.stream()
                    .filter(target -> target.isName() && !target.resolving)
                    .toList();
            due.forEach(target -> target.resolving = true);
            if (now - checkedAt >= OUTDATED) {
                ready = resolved.future();
                resolved.future().onComplete(done -> ready = READY);
            }
            checkedAt = now;
        }
        EventLoops.run(pool.context(), () -> {
            Clock.Timer limit = clock.after(MAX_WAIT, resolved::tryComplete);
            Future.join(due.stream().map(this::resolve).toList()).onComplete(all -> {
                limit.cancel();
                resolved.tryComplete();
            });
        });
    }

    /** If DNS gives no answer, the known addresses stay. */
    private Future<?> resolve(Target target) {
        return HostNames.resolveAll(pool.vertx(), target.url.host()).andThen((addresses, failure) -> {
            synchronized (this) {
                target.resolving = false;
                if (failure == null) {
                    update(target, addresses);
                } else {
                    LOG.debug("A host name of the service '{}' cannot be resolved", service, failure);
                }
            }
        });
    }

    /** A name with no address is one replica, whose connections resolve it themselves and fail until it has one. */
    private synchronized void update(Target target, List<InetAddress> addresses) {
        List<Replica> before = target.replicas;
        List<@Nullable InetAddress> wanted =
                addresses.isEmpty() ? Collections.singletonList(null) : new ArrayList<>(addresses);
        // DNS servers rotate their answers, so the known replicas keep their order, and with it their turns.
        List<Replica> after = new ArrayList<>(before);
        after.removeIf(each -> !wanted.contains(each.address()));
        for (InetAddress address : wanted) {
            if (after.stream().noneMatch(each -> Objects.equals(each.address(), address))) {
                after.add(replica(target.url, address));
            }
        }
        if (!after.equals(before)) {
            target.replicas = after;
            balancer.update(
                    targets.stream().flatMap(each -> each.replicas.stream()).toList());
            before.stream()
                    .filter(each -> !after.contains(each))
                    .forEach(each -> each.origin().retire());
        }
    }

    private Replica replica(BaseUrl url, @Nullable InetAddress address) {
        Origin origin = new Origin(pool, clock, url, address, service.tls());
        if (retired) {
            origin.retire();
        }
        return new Replica(url, url.authority(), address, origin, new ReplicaHealth());
    }
}
