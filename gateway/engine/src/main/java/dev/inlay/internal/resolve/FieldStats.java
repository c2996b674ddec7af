package dev.inlay.internal.resolve;

import dev.inlay.spi.FieldProblem;
import dev.inlay.spi.Plan;

/** Records what one step of a plan found in its rows, to detect a name that no row has or that holds no reference. */
final class FieldStats {
    private boolean rows;
    private boolean field;
    private boolean values;
    private boolean references;

    /** The last round in which the step was left waiting for a lookup. */
    int waitingIn = -1;

    /** Whether a {@link Preview} went on without some of the step's rows. */
    boolean unfinished;

    void sawRow() {
        rows = true;
    }

    void sawField() {
        field = true;
    }

    void sawValue() {
        values = true;
    }

    /** A value led somewhere: to an entity, or into a nested object. */
    void sawReference() {
        references = true;
    }

    void check(Plan.Field step) {
        if (rows && !field) {
            throw FieldProblem.notFound(step);
        }
        if (values && !references) {
            throw FieldProblem.notEmbeddable(step);
        }
    }
}
