package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.circuitbreaker.CircuitBreaker;
import io.vertx.circuitbreaker.CircuitBreakerOptions;
import io.vertx.circuitbreaker.CircuitBreakerState;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A service's circuit breaker. vertx-circuit-breaker holds its state, counts its failures, times its reset and picks
 * its trial. This class gives the library one operation for each failure or trial that {@link BreakerGate} reports, so
 * a lookup that succeeds while the breaker is closed costs no promise and no turn of the event loop.
 */
public final class Breaker {
    /** The library forgets failures that are older. Its table has a place for each second, so this cannot be endless. */
    private static final Duration FAILURE_WINDOW = Duration.ofHours(1);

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

    /** The library's one operation while it is half open: what ends it, and what says that its end was counted. */
    private record Trial(Promise<Void> outcome, Future<Void> recorded) {}

    private final Service service;
    private final Clock clock;
    private final CircuitBreaker circuit;
    /** The library's reset timer runs here, because a request's context may be undeployed with its verticle. */
    private final Context context;

    private volatile long openedAt;
    private volatile @Nullable Trial trial;

    Breaker(Vertx vertx, Service service, Clock clock) {
        this.service = service;
        this.clock = clock;
        this.context = EventLoops.create(vertx);
        CircuitBreakerOptions options = new CircuitBreakerOptions()
                .setMaxFailures(service.breakerFailures())
                .setResetTimeout(Math.max(1, service.breakerReset().toMillis()))
                .setFailuresRollingWindow(FAILURE_WINDOW.toMillis())
                .setTimeout(-1)
                .setNotificationAddress(null);
        this.circuit = CircuitBreaker.create(service.name(), vertx, options)
                .openHandler(opened -> {
                    openedAt = clock.nanos();
                    trial = null;
                })
                .closeHandler(closed -> trial = null);
    }

    /** The state for operators. It stays open after {@code reset} has passed, until a request becomes the trial. */
    public State state() {
        return isClosed() ? State.CLOSED : trial == null ? State.OPEN : State.HALF_OPEN;
    }

    boolean isClosed() {
        return circuit.state() == CircuitBreakerState.CLOSED;
    }

    /** Starts the trial if one is due and nobody else has, and says whether it did. It must then be ended. */
    synchronized boolean tryStartTrial() {
        if (trial != null || circuit.state() != CircuitBreakerState.HALF_OPEN) {
            return false;
        }
        Promise<Void> outcome = Promise.promise();
        Promise<Void> recorded = Promise.promise();
        Trial own = new Trial(outcome, recorded.future().otherwiseEmpty());
        // The library calls the operation at once if it lets it through.
        EventLoops.runAs(
                context,
                () -> circuit.<Void>execute(() -> {
                            trial = own;
                            return outcome.future();
                        })
                        .onComplete(recorded));
        return trial == own;
    }

    /** Ends the trial. The future completes when the breaker has closed, or opened again. */
    Future<Void> endTrial(boolean succeeded) {
        Trial own = trial;
        if (own == null) {
            // With a very short reset, a failure from before the trial can be counted during it, and end it.
            return Future.succeededFuture();
        }
        if (succeeded) {
            own.outcome.tryComplete();
        } else {
            own.outcome.tryFail(refusal());
        }
        return own.recorded;
    }

    /** Ends the run of failures. A call that began before the breaker opened changes nothing. */
    void recordSuccess() {
        if (isClosed()) {
            circuit.reset();
        }
    }

    /** Counts a failure, unless the breaker has opened already. The future completes when it has been counted. */
    Future<Void> recordFailure() {
        if (!isClosed()) {
            return Future.succeededFuture();
        }
        Promise<Void> recorded = Promise.promise();
        EventLoops.runAs(
                context,
                () -> circuit.<Void>execute(() -> Future.failedFuture(refusal()))
                        .onComplete(recorded));
        return recorded.future().otherwiseEmpty();
    }

    /** The error for a lookup that the breaker stops. */
    Problem refusal() {
        Duration untilTrial = service.breakerReset().minusNanos(clock.nanos() - openedAt);
        long seconds = Math.max(1, untilTrial.plusMillis(999).toSeconds());
        return new Problem(503, "The service '" + service + "' keeps failing, so its circuit breaker is open")
                .withHeader("Retry-After", Long.toString(seconds));
    }
}
