package dev.inlay.inclusion.internal.journal;

import org.jspecify.annotations.Nullable;

/** Signals that the journal cannot be used. The message is written for the operator. */
public final class JournalFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean uncertain;

    JournalFailure(String message, @Nullable Throwable cause, boolean uncertain) {
        super(message, cause, false, false);
        this.uncertain = uncertain;
    }

    JournalFailure(String message) {
        this(message, null, false);
    }

    /** Returns whether the change may have been made anyway, because the connection broke during its commit. */
    public boolean isUncertain() {
        return uncertain;
    }
}
