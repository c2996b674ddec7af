package dev.inlay.internal.limits;

import io.vertx.core.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Counts the bytes of one stream that have been written and have not yet left. It charges them to the {@link
 * StreamBudget}, stops the source while there are too many, and reports a reader that stalls. It lives on the stream's
 * event loop.
 */
public final class Backlog {
    /** How long a reader may take nothing. */
    public static final long STALL_NANOS = Duration.ofSeconds(60).toNanos();

    private static final int HIGH_WATER = 64 * 1024;
    private static final int LOW_WATER = 32 * 1024;

    /** What a queued write takes beside its bytes. */
    private static final int WRITE_BYTES = 256;

    /** No socket is read in larger chunks, so a larger one is a buffered body that its request has paid for. */
    private static final int LARGEST_CHUNK = 64 * 1024;

    /** Where the stream's bytes come from. */
    @FunctionalInterface
    public interface Source {
        /** Starts or stops reading. It may be told to stop more than once. */
        void setReading(boolean reading);
    }

    private final StreamBudget.Share share;
    private final Clock clock;
    private final Source source;
    private final @Nullable Runnable stalled;
    private Clock.Timer timer = Clock.Timer.NONE;
    private long bytes;
    private long lastProgress;
    private boolean stopped;
    private boolean closed;

    /** Without {@code stalled}, the reader has a timeout of its own. */
    public Backlog(StreamBudget.Share share, Clock clock, Source source, @Nullable Runnable stalled) {
        this.share = share;
        this.clock = clock;
        this.source = source;
        this.stalled = stalled;
    }

    /** Counts a write until it completes. */
    public void add(int length, Future<Void> written) {
        if (closed || written.isComplete()) {
            return;
        }
        if (bytes == 0) {
            lastProgress = clock.nanos();
        }
        if (stalled != null && timer == Clock.Timer.NONE) {
            timer = clock.after(STALL_NANOS, this::checkProgress);
        }
        int size = WRITE_BYTES + Math.min(length, LARGEST_CHUNK);
        bytes += size;
        share.resize(bytes);
        if (bytes > HIGH_WATER) {
            stopped = true;
            source.setReading(false);
        }
        written.onComplete(done -> remove(size));
    }

    private void remove(int size) {
        if (closed) {
            return;
        }
        bytes -= size;
        lastProgress = clock.nanos();
        share.resize(bytes);
        if (stopped && bytes <= LOW_WATER) {
            stopped = false;
            source.setReading(true);
        }
    }

    private void checkProgress() {
        timer = Clock.Timer.NONE;
        if (closed || bytes == 0 || stalled == null) {
            return;
        }
        long left = lastProgress + STALL_NANOS - clock.nanos();
        if (left > 0) {
            timer = clock.after(left, this::checkProgress);
        } else {
            stalled.run();
        }
    }

    /** Releases all that is counted. The stream is over. */
    public void close() {
        if (!closed) {
            closed = true;
            timer.cancel();
            share.resize(0);
        }
    }
}
