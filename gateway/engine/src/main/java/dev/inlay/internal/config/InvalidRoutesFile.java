package dev.inlay.internal.config;

import java.util.List;

/** Thrown when a routes file is invalid. It lists each error as {@code FILE:LINE: what is wrong}. */
public final class InvalidRoutesFile extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient List<String> faults;
    private final transient List<String> faultsWithoutSecrets;

    public InvalidRoutesFile(List<String> faults) {
        this(faults, faults);
    }

    InvalidRoutesFile(List<String> faults, List<String> faultsWithoutSecrets) {
        super(String.join("\n", faults), null, false, false);
        this.faults = List.copyOf(faults);
        this.faultsWithoutSecrets = List.copyOf(faultsWithoutSecrets);
    }

    public List<String> faults() {
        return faults;
    }

    /** The same faults, for someone who may not read the file itself. */
    public List<String> faultsWithoutSecrets() {
        return faultsWithoutSecrets;
    }
}
