package dev.inlay.internal.limits;

import dev.inlay.spi.Problem;

/** A request ran into one of the gateway's limits. Unlike a service's failure, {@code on-error: omit} never lifts it. */
public final class LimitExceeded extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final Problem problem;

    public LimitExceeded(Problem problem) {
        super(problem.detail(), null, false, false);
        this.problem = problem;
    }

    public Problem problem() {
        return problem;
    }
}
