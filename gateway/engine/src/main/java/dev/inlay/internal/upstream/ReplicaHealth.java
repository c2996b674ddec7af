package dev.inlay.internal.upstream;

/** What recent calls have shown about one replica. Its {@link Balancer}'s lock guards it. */
final class ReplicaHealth {
    static final int FAILURES_TO_EJECT = 3;
    /** The time between trials doubles this many times, to sixteen times {@code breaker.reset}. */
    private static final int MAX_DOUBLINGS = 4;

    /** The calls that wait for a connection or for response headers. */
    int pending;

    private int failures;
    private boolean ejected;
    private int failedTrials;
    /** When it was ejected, or its last trial began or failed. */
    private long waitingSince;

    boolean isEjected() {
        return ejected;
    }

    /** Whether it is in service, and its last call did not fail. */
    boolean isHealthy() {
        return !ejected && failures == 0;
    }

    /** Whether enough calls in a row have failed to eject it, whether or not it was. */
    boolean isFailing() {
        return failures >= FAILURES_TO_EJECT;
    }

    boolean isTrialDue(long now, long reset, boolean backOff) {
        return ejected && now - waitingSince >= reset << (backOff ? failedTrials : 0);
    }

    void countFailure() {
        failures = Math.min(failures + 1, FAILURES_TO_EJECT);
    }

    void eject(long now) {
        ejected = true;
        waitingSince = now;
    }

    /** The wait starts again, so that there is one trial at a time, and another if this one is abandoned. */
    void startTrial(long now) {
        waitingSince = now;
    }

    void failTrial(long now) {
        waitingSince = now;
        failedTrials = Math.min(failedTrials + 1, MAX_DOUBLINGS);
    }

    /** Puts it in service, and forgets its failures. */
    void reset() {
        ejected = false;
        failures = 0;
        failedTrials = 0;
    }
}
