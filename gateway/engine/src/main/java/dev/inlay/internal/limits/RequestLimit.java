package dev.inlay.internal.limits;

import dev.inlay.spi.Problem;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the requests that are being served, against {@code max-requests}. */
public final class RequestLimit {
    private final AtomicInteger active = new AtomicInteger();
    private final AtomicInteger streams = new AtomicInteger();

    public int active() {
        return active.get();
    }

    /**
     * Takes a slot, which the request must later release.
     *
     * @throws Problem if all slots are taken
     */
    public void acquire(int maxRequests) {
        if (active.incrementAndGet() > maxRequests) {
            release();
            throw new Problem(503, "The gateway is serving max-requests, " + maxRequests + ", already; try again")
                    .withHeader("Retry-After", "1");
        }
    }

    public void release() {
        active.decrementAndGet();
    }

    /**
     * Exchanges a request's slot for that of an open stream, and says whether there was one. Streams need a bound of
     * their own, since one HTTP/2 connection carries hundreds.
     */
    public boolean tryBecomeStream(int maxStreams) {
        if (streams.incrementAndGet() > maxStreams) {
            releaseStream();
            return false;
        }
        release();
        return true;
    }

    public void releaseStream() {
        streams.decrementAndGet();
    }
}
