package dev.inlay.internal.limits;

import dev.inlay.spi.Problem;

/**
 * Thrown when a request reaches one of the gateway's limits. Unlike a service's failure, it fails the request even with
 * {@code on-error: omit}.
 */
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
