package dev.inlay.internal.upstream;

import dev.inlay.model.Service;
import dev.inlay.spi.Problem;

/**
 * The 502 for a call that the gateway could not authenticate with its own credentials: it had no token, or the service
 * answered 401. The service has not acted on the call.
 */
public final class AuthFailure extends Problem {
    private static final long serialVersionUID = 1L;

    private final boolean refused;

    private AuthFailure(String detail, boolean refused) {
        super(502, detail);
        this.refused = refused;
    }

    /** The cause must hold no address and no secret, because callers see it. */
    static AuthFailure noToken(Service service, String cause) {
        return new AuthFailure("The gateway has no token for the service '" + service + "': " + cause, false);
    }

    static AuthFailure refusedBy(Service service) {
        return new AuthFailure("The service '" + service + "' answered 401 to the gateway's own credentials", true);
    }

    /** Whether the service refused the credentials, as opposed to there being none to send. */
    public boolean refused() {
        return refused;
    }
}
