package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.limits.Clock;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.time.Duration;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Opens a connection to a replica within the service's {@code connect-timeout}. */
final class Connector {
    /** The failure of a connection that was not made in time. */
    private static final class TimedOut extends IOException {
        private static final long serialVersionUID = 1L;
    }

    /** A timer that is this late shows that the gateway itself was too busy to finish connecting. */
    private static final long STALL = Duration.ofMillis(50).toNanos();

    private final Clock clock;
    private final Promise<Origin.Connection> connected = Promise.promise();
    private Clock.Timer timer = Clock.Timer.NONE;

    private Connector(Clock clock) {
        this.clock = clock;
    }

    static Future<Origin.Connection> connect(Context context, Upstream upstream, Replica replica) {
        Connector connector = new Connector(upstream.clock());
        Duration timeout = upstream.connectTimeout();
        if (timeout != null) {
            connector.failAfter(timeout.toNanos(), true);
        }
        replica.origin()
                .connect(context, requireNonNullElse(timeout, upstream.service().timeout()))
                .onComplete(connector::ended);
        return connector.connected.future();
    }

    /**
     * After a stall, the wait is repeated once, so that a cold or overloaded gateway does not eject healthy replicas.
     */
    private void failAfter(long nanos, boolean mayRepeat) {
        long due = clock.nanos() + nanos;
        timer = clock.after(nanos, () -> {
            if (mayRepeat && clock.nanos() - due > STALL) {
                failAfter(nanos, false);
            } else {
                connected.tryFail(new TimedOut());
            }
        });
    }

    /** A connection that is made too late goes to the pool. */
    private void ended(Origin.Connection connection, @Nullable Throwable failure) {
        timer.cancel();
        if (failure != null) {
            connected.tryFail(failure);
        } else if (!connected.tryComplete(connection)) {
            connection.release();
        }
    }

    /** Describes a failure without an address, as the end of a sentence that begins with the service's name. */
    static String describe(Throwable failure) {
        if (failure instanceof TimedOut) {
            return "cannot be reached: no connection was made within its connect-timeout";
        }
        return failure instanceof SSLException ? "cannot be reached: the TLS handshake failed" : "cannot be reached";
    }
}
