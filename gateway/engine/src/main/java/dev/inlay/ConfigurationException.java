package dev.inlay;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** Thrown when a routes file is invalid. The message lists every error, one on each line. */
public final class ConfigurationException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Creates an exception that reports these errors. */
    public ConfigurationException(List<String> faults) {
        super(String.join("\n", faults), null, false, false);
    }

    /** Returns each error, as {@code FILE:LINE: what is wrong}. */
    public List<String> faults() {
        return requireNonNull(getMessage()).lines().toList();
    }
}
