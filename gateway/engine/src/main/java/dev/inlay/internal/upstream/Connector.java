package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.limits.Clock;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.time.Duration;
import javax.net.ssl.SSLException;

/** Opens a connection to a replica within the service's {@code connect-timeout}. */
final class Connector {
    /** The failure of a connection that was not made in time. */
    private static final class TimedOut extends IOException {
        private static final long serialVersionUID = 1L;
    }

    private Connector() {}

    /** A connection that is made too late goes to the pool. */
    static Future<Origin.Connection> connect(Context context, Upstream upstream, Replica replica) {
        Duration timeout = upstream.connectTimeout();
        Promise<Origin.Connection> connected = Promise.promise();
        Clock.Timer timer = timeout == null
                ? Clock.Timer.NONE
                : upstream.clock().after(timeout.toNanos(), () -> connected.tryFail(new TimedOut()));
        replica.origin()
                .connect(context, requireNonNullElse(timeout, upstream.service().timeout()))
                .onComplete((connection, failure) -> {
                    timer.cancel();
                    if (failure != null) {
                        connected.tryFail(failure);
                    } else if (!connected.tryComplete(connection)) {
                        connection.release();
                    }
                });
        return connected.future();
    }

    /** Describes a failure without an address, as the end of a sentence that begins with the service's name. */
    static String describe(Throwable failure) {
        if (failure instanceof TimedOut) {
            return "cannot be reached: no connection was made within its connect-timeout";
        }
        return failure instanceof SSLException ? "cannot be reached: the TLS handshake failed" : "cannot be reached";
    }
}
