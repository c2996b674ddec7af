package dev.inlay.inclusion.internal.journal;

import java.util.Locale;

/** The state of a compound write. Every state but {@code RUNNING} is an outcome. */
public enum WriteState {
    RUNNING,
    COMMITTED,
    ROLLED_BACK,
    ROLLBACK_PENDING,
    ROLLBACK_FAILED,
    IN_DOUBT;

    private final String label = name().toLowerCase(Locale.ROOT).replace('_', '-');

    /** Returns the state with this label. */
    public static WriteState of(String label) {
        return valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    /** Returns whether the write is fully applied or fully undone, so that no operator needs to look at it. */
    public boolean isFinished() {
        return this == COMMITTED || this == ROLLED_BACK;
    }

    /** Returns the state's name in responses, metrics and the journal. */
    public String label() {
        return label;
    }
}
