package dev.inlay.internal.config;

import dev.inlay.model.Extensions;
import dev.inlay.model.Service;

/** A service's {@code compose}: which of its 2xx responses are read as JSON for a plugin. */
public enum ComposeMode {
    /** Those whose {@code Content-Type} is JSON, unless they say {@code no-transform}. */
    AUTO,
    /** All of them. */
    ALWAYS;

    public static ComposeMode of(Service service) {
        return service.extensions().get(ComposeMode.class, AUTO);
    }

    static Extensions read(ConfigSection service, Extensions others) {
        return service.get("compose").choice("auto", "always").equals("always") ? others.with(ALWAYS) : others;
    }
}
