package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import java.time.Duration;

/**
 * A service's circuit breaker, which counts requests, not calls.
 *
 * <p>vertx-circuit-breaker knows only success and failure of single calls. Here a request's second failure must
 * neither count nor reset the count, and the trial is a whole request.
 */
public final class Breaker {
    /** The states, with their values in {@code inlay_breaker_state}. */
    public enum State {
        CLOSED(0),
        OPEN(1),
        HALF_OPEN(2);

        private final int gauge;

        State(int gauge) {
            this.gauge = gauge;
        }

        public int gauge() {
            return gauge;
        }
    }

    private final Service service;
    private final Clock time;
    private volatile State state = State.CLOSED;
    private volatile int failures;
    private long openedAt;

    Breaker(Service service, Clock time) {
        this.service = service;
        this.time = time;
    }

    public State state() {
        return state;
    }

    boolean isClosed() {
        return state == State.CLOSED;
    }

    synchronized boolean tryStartTrial() {
        boolean due = state == State.OPEN && untilTrial() <= 0;
        state = due ? State.HALF_OPEN : state;
        return due;
    }

    void recordSuccess() {
        if (failures != 0) {
            failures = 0;
        }
    }

    /** Counts a request's first failure. Calls that end after the breaker opened change nothing. */
    synchronized Future<Void> recordFailure() {
        if (state == State.CLOSED) {
            int inARow = failures + 1;
            failures = inARow;
            if (inARow >= service.breakerFailures()) {
                open();
            }
        }
        return Future.succeededFuture();
    }

    synchronized Future<Void> endTrial(boolean succeeded) {
        failures = 0;
        if (succeeded) {
            state = State.CLOSED;
        } else {
            open();
        }
        return Future.succeededFuture();
    }

    public synchronized Problem refusal() {
        long seconds =
                Math.max(1, Duration.ofNanos(untilTrial()).plusMillis(999).toSeconds());
        return new Problem(503, "The service '" + service + "' keeps failing, so its circuit breaker is open")
                .withHeader("Retry-After", Long.toString(seconds));
    }

    private void open() {
        openedAt = time.nanos();
        state = State.OPEN;
    }

    private long untilTrial() {
        return service.breakerReset().toNanos() - (time.nanos() - openedAt);
    }
}
