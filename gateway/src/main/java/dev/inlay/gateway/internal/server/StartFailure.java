package dev.inlay.gateway.internal.server;

import dev.inlay.internal.config.Settings;

/** Thrown when the gateway cannot start. Its message is one line for the operator. */
public final class StartFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public StartFailure(String message, Throwable cause) {
        super(message, cause);
    }

    /** Describes a port that cannot be bound, and names its key in the routes file. */
    static StartFailure ofPort(String key, Settings.Address address, Throwable cause) {
        String why = String.valueOf(cause.getMessage());
        return new StartFailure(
                "cannot listen on " + address + " ('" + key + "'): "
                        + (why.contains("already in use") ? "the port is in use" : why),
                cause);
    }
}
