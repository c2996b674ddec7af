package dev.inlay.internal.resolve;

import dev.inlay.spi.FieldProblem;
import dev.inlay.spi.Plan;

/** What one step met in all its rows. A name's faults show only here, in the data. */
final class FieldStats {
    private boolean rows;
    private boolean field;
    private boolean values;
    private boolean leads;

    /** The last round in which the step was left waiting for a lookup. */
    int waitingIn = -1;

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
    void sawLead() {
        leads = true;
    }

    void check(Plan.Field step) {
        if (rows && !field) {
            throw FieldProblem.notFound(step);
        }
        if (values && !leads) {
            throw FieldProblem.notEmbeddable(step);
        }
    }
}
