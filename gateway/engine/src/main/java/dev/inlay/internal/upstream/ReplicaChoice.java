package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One call's use of a service's {@link Balancer}. It reports the outcome of each attempt once, and remembers the
 * replicas that failed, so that a retry goes to another. It lives on the call's event loop.
 */
final class ReplicaChoice {
    private final Balancer balancer;
    private List<Replica> failed = List.of();
    private List<Replica> unreachable = List.of();
    /** The attempt under way, until its outcome has been reported. */
    private Balancer.@Nullable Pick pick;

    private long pickedAt;
    private boolean responded;

    ReplicaChoice(Balancer balancer) {
        this.balancer = balancer;
    }

    /** Picks the replica for a new attempt. */
    Replica first() {
        unreachable = List.of();
        return requireNonNull(pick());
    }

    /** Reports that no connection was made, and picks another replica. It returns null if none is left. */
    @Nullable
    Replica afterFailedConnect() {
        if (pick != null) {
            unreachable = with(unreachable, pick.replica());
        }
        failed();
        return pick();
    }

    /** A 5xx is a failure at once. Any other status is a success only if the body does not break off or stall. */
    void responded(int status) {
        if (status >= 500) {
            failed();
        } else if (pick != null) {
            responded = true;
            balancer.stopWaiting(pick);
        }
    }

    void failed() {
        Balancer.Pick ended = end();
        if (ended != null) {
            failed = with(failed, ended.replica());
            balancer.failed(ended);
        }
    }

    /**
     * Reports that a request has stopped waiting for the attempt. That is a failure if the attempt has had half of the
     * request's deadline. One that began later says nothing, or a heavy query could eject a healthy replica.
     */
    void abandoned(Duration deadline) {
        if (pick != null && balancer.now() - pickedAt >= deadline.toNanos() / 2) {
            failed();
        }
    }

    /** Ends an attempt that did not fail. One that was abandoned before its response says nothing of the replica. */
    void finished() {
        Balancer.Pick ended = end();
        if (ended != null && responded) {
            balancer.succeeded(ended);
        }
    }

    private @Nullable Replica pick() {
        responded = false;
        pickedAt = balancer.now();
        pick = balancer.pick(failed, unreachable);
        return pick == null ? null : pick.replica();
    }

    private Balancer.@Nullable Pick end() {
        Balancer.Pick ended = pick;
        pick = null;
        if (ended != null && !responded) {
            balancer.stopWaiting(ended);
        }
        return ended;
    }

    private static List<Replica> with(List<Replica> replicas, Replica another) {
        List<Replica> all = new ArrayList<>(replicas);
        all.add(another);
        return all;
    }
}
