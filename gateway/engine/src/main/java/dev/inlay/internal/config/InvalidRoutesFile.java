package dev.inlay.internal.config;

import java.util.List;

/** Thrown when a routes file is invalid. It lists each error as {@code FILE:LINE: what is wrong}. */
public final class InvalidRoutesFile extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient List<String> faults;

    public InvalidRoutesFile(List<String> faults) {
        super(String.join("\n", faults), null, false, false);
        this.faults = List.copyOf(faults);
    }

    public List<String> faults() {
        return faults;
    }
}
