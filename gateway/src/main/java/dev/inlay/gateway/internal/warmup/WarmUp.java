package dev.inlay.gateway.internal.warmup;

import com.nimbusds.jose.JOSEException;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.identity.CallerSettings;
import dev.inlay.spi.Plugin;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.Collectors;
import javax.net.ssl.SSLSocketFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the JIT compiler compile the request path before callers arrive. Sample callers ask a sample gateway, which asks
 * a sample service, all on loopback. Compiled code is all that they share with the real gateway.
 *
 * <p>The sample gateway is replaced every so often. The real one begins with empty caches, pools and meters, so the
 * code that fills them must be in the compiler's profile too.
 */
public final class WarmUp {
    static final String LOOPBACK = "127.0.0.1";

    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    private static final int FIRST_ROUND_REQUESTS = 500;

    private final Configuration real;
    private final Function<Configuration, SampleGateway> gateways;
    private final CountDownLatch over = new CountDownLatch(1);
    private volatile boolean stopped;

    /** {@code gateways} starts a gateway for a configuration, and blocks until it listens. */
    public WarmUp(Configuration real, Function<Configuration, SampleGateway> gateways) {
        this.real = real;
        this.gateways = gateways;
    }

    static Thread thread(Runnable task) {
        Thread thread = new Thread(task, "inlay-warm-up");
        thread.setDaemon(true);
        return thread;
    }

    /** Starts in the background. However short the warm-up is, a few requests are sent. */
    public void start() {
        long end = System.nanoTime() + real.settings().warmUp().toNanos();
        thread(() -> {
                    try {
                        long requests = run(end);
                        if (!stopped) {
                            LOG.info("Ready, after a warm-up of {} requests", requests);
                        }

                    } catch (IOException
                            | GeneralSecurityException
                            | JOSEException
                            | InterruptedException
                            | RuntimeException
                            | LinkageError failure) {
                        LOG.warn("The warm-up failed, so the first requests will be slower: {}", failure.toString());

                    } finally {
                        // Not even an unforeseen error may keep the gateway from becoming ready.
                        over.countDown();
                    }
                })
                .start();
    }

    public boolean isOver() {
        return over.getCount() == 0;
    }

    public void await() throws InterruptedException {
        over.await();
    }

    /** Ends the warm-up after the requests that are under way, and does not wait for that. */
    public void stop() {
        stopped = true;
    }

    private long run(long end) throws IOException, GeneralSecurityException, JOSEException, InterruptedException {
        long sent = 0;
        try (SampleBackend backend = new SampleBackend()) {
            SampleIdentities identities = SampleIdentities.like(CallerSettings.of(real.catalog()), backend);
            SSLSocketFactory sockets = SampleCallers.sockets(real.settings().tls());
            SampleRequests requests = new SampleRequests(
                    real.plugins().stream().map(Plugin::name).collect(Collectors.toSet()), identities.headers());
            Configuration sample = SampleRoutes.like(real, identities.settings(), backend.url());
            do {
                long roundEnd = sent + Math.max(FIRST_ROUND_REQUESTS, sent);
                try (SampleGateway gateway = gateways.apply(sample);
                        SampleCallers callers = new SampleCallers(gateway.port(), sockets, requests)) {
                    do {
                        sent += callers.burst();
                    } while (sent < roundEnd && goesOn(end));
                }
            } while (goesOn(end));
        }
        return sent;
    }

    private boolean goesOn(long end) {
        return !stopped && System.nanoTime() - end < 0;
    }
}
