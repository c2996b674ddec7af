package dev.inlay.inclusion.internal.journal;

import java.util.Locale;

/** Where a compound write stands. All but the first are outcomes. */
public enum WriteState {
    RUNNING,
    COMMITTED,
    ROLLED_BACK,
    ROLLBACK_PENDING,
    ROLLBACK_FAILED,
    IN_DOUBT;

    private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

    static WriteState of(String label) {
        return valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    /** Whether it is whole or wholly gone, and so no operator's concern. */
    public boolean isFinished() {
        return this == COMMITTED || this == ROLLED_BACK;
    }

    /** Its name in answers, metrics and the journal. */
    public String label() {
        return label;
    }
}
