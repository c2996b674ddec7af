package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.model.Service;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Balances a service's calls over its replicas in turn, and ejects those that keep failing. An ejected replica gets one
 * trial call after {@code breaker.reset}, and after longer waits if that fails. A service with one replica takes no
 * lock.
 */
final class Balancer {
    private static final Logger LOG = LoggerFactory.getLogger(Balancer.class);

    /** Why a replica was picked, which decides what the call's outcome means. */
    enum Role {
        /** It is the service's only replica, so nothing is counted. */
        ONLY,
        IN_SERVICE,
        /** It is ejected, and this call is its trial. */
        TRIAL,
        /** It is ejected, but no other replica could take the call. */
        LAST_RESORT
    }

    /** The replica for one attempt. */
    record Pick(Replica replica, Role role) {}

    /** How suitable a replica is for an attempt, from best to worst. */
    private enum Rank {
        READY,
        BEHIND,
        FAILED_THIS_CALL,
        EJECTED,
        FAILING,
        UNREACHABLE
    }

    private final Service service;
    private final Clock clock;
    private final long reset;
    private volatile List<Replica> replicas = List.of();
    private int turn;

    Balancer(Service service, Clock clock) {
        this.service = service;
        this.clock = clock;
        this.reset = service.breakerReset().toNanos();
    }

    /** Replaces the list of replicas. Those that were in the old list keep their health. */
    synchronized void update(List<Replica> current) {
        if (current.stream().allMatch(each -> each.health().isEjected())) {
            current.forEach(each -> each.health().reset());
        }
        replicas = current;
    }

    long now() {
        return clock.nanos();
    }

    boolean hasSeveral() {
        return replicas.size() > 1;
    }

    /**
     * Picks the replica for an attempt, or returns null if all are unreachable. Call {@link #stopWaiting} once for each
     * pick.
     *
     * @param failed the replicas that have failed this call, which are picked again only if no other is in service
     * @param unreachable the replicas to which this attempt could not connect
     */
    @Nullable
    Pick pick(List<Replica> failed, List<Replica> unreachable) {
        List<Replica> all = replicas;
        if (all.size() == 1) {
            return unreachable.contains(all.get(0)) ? null : new Pick(all.get(0), Role.ONLY);
        }
        return pickOfSeveral(failed, unreachable);
    }

    private synchronized @Nullable Pick pickOfSeveral(List<Replica> failed, List<Replica> unreachable) {
        List<Replica> all = replicas;
        int fewestPending = Integer.MAX_VALUE;
        boolean anyWorks = false;
        for (Replica each : all) {
            if (!each.health().isEjected()) {
                fewestPending = Math.min(fewestPending, each.health().pending);
                anyWorks |= !each.health().isFailing();
            }
        }
        long now = clock.nanos();
        int best = -1;
        Rank bestRank = Rank.UNREACHABLE;
        for (int step = 0; step < all.size() && bestRank != Rank.READY; step++) {
            int index = (turn + step) % all.size();
            Replica each = all.get(index);
            // A retry is never a trial. While no replica works, trials do not back off, so that a recovery is found
            // soon.
            boolean trial = failed.isEmpty() && each.health().isTrialDue(now, reset, anyWorks);
            Rank rank = unreachable.contains(each)
                    ? Rank.UNREACHABLE
                    : trial ? Rank.READY : rank(each.health(), failed.contains(each), fewestPending);
            if (rank.compareTo(bestRank) < 0) {
                best = index;
                bestRank = rank;
            }
        }
        if (best < 0) {
            return null;
        }
        turn = best + 1;
        ReplicaHealth health = all.get(best).health();
        Role role = !health.isEjected() ? Role.IN_SERVICE : bestRank == Rank.READY ? Role.TRIAL : Role.LAST_RESORT;
        if (role == Role.TRIAL) {
            health.startTrial(now);
        }
        health.pending++;
        return new Pick(all.get(best), role);
    }

    private static Rank rank(ReplicaHealth health, boolean failedThisCall, int fewestPending) {
        if (failedThisCall) {
            return health.isFailing() ? Rank.FAILING : Rank.FAILED_THIS_CALL;
        }
        if (health.isEjected()) {
            return Rank.EJECTED;
        }
        // A replica that hangs then holds only as many calls as it takes to eject it, and not a third of a timeout's
        // worth.
        return health.pending - fewestPending >= ReplicaHealth.FAILURES_TO_EJECT ? Rank.BEHIND : Rank.READY;
    }

    /** Notes that an attempt has its response headers, or has ended without them. */
    void stopWaiting(Pick pick) {
        if (pick.role != Role.ONLY) {
            synchronized (this) {
                pick.replica.health().pending--;
            }
        }
    }

    void succeeded(Pick pick) {
        if (pick.role != Role.ONLY && recordSuccess(pick)) {
            LOG.info("The replica {} of the service '{}' is back in service", pick.replica, service);
        }
    }

    void failed(Pick pick) {
        if (pick.role != Role.ONLY && recordFailure(pick)) {
            LOG.warn("The replica {} of the service '{}' keeps failing, so it is ejected", pick.replica, service);
        }
    }

    /** Returns whether the replica came back. A call that began before it was ejected changes nothing. */
    private synchronized boolean recordSuccess(Pick pick) {
        ReplicaHealth health = pick.replica.health();
        boolean wasEjected = health.isEjected();
        if (wasEjected && pick.role == Role.IN_SERVICE) {
            return false;
        }
        health.reset();
        return wasEjected;
    }

    /** Returns whether this failure ejected the replica. */
    private synchronized boolean recordFailure(Pick pick) {
        ReplicaHealth health = pick.replica.health();
        if (health.isEjected()) {
            if (pick.role == Role.TRIAL) {
                health.failTrial(clock.nanos());
            }
            return false;
        }
        health.countFailure();
        boolean eject = health.isFailing()
                && replicas.stream()
                        .anyMatch(other ->
                                other != pick.replica && !other.health().isEjected());
        if (eject) {
            health.eject(clock.nanos());
        }
        return eject;
    }

    /** Whether there are several replicas, of which one is healthy. A failed call then says nothing of the service. */
    synchronized boolean hasHealthyAlternative() {
        return hasSeveral() && replicas.stream().anyMatch(each -> each.health().isHealthy());
    }

    synchronized List<String> ejected() {
        return replicas.stream()
                .filter(each -> each.health().isEjected())
                .map(Replica::toString)
                .toList();
    }
}
