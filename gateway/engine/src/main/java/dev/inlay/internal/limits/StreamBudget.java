package dev.inlay.internal.limits;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The half of {@code max-buffered} that streams may hold for readers who are behind. When it is full, the stream whose
 * reader has taken nothing for longest is cut, so that stalled readers cannot lock slow ones out.
 */
public final class StreamBudget {
    /** How a stream's bytes count. */
    public enum Kind {
        /** They are charged to {@code max-buffered}. */
        USUAL,

        /** The response to a write that succeeded. It is charged even past the limit, and is cut only for its like. */
        COMMITTED,

        /** A whole response in memory, which its request has paid for already. */
        PREPAID
    }

    private final MemoryBudget budget;

    /** The shares that hold something, starting with the one whose reader has been still for longest. */
    private final Set<Share> behind = new LinkedHashSet<>();

    private long held;

    StreamBudget(MemoryBudget budget) {
        this.budget = budget;
    }

    /** Opens an empty share. {@code cut} may be called once, on any thread, and must not block. */
    public Share open(Kind kind, long maxBuffered, Runnable cut) {
        return new Share(kind, maxBuffered, cut);
    }

    /** What one stream holds. */
    public final class Share {
        private final Kind kind;
        private final long maxBuffered;
        private final Runnable cut;
        private long bytes;
        private boolean evicted;

        private Share(Kind kind, long maxBuffered, Runnable cut) {
            this.kind = kind;
            this.maxBuffered = maxBuffered;
            this.cut = cut;
        }

        /** Sets how much the stream holds now. Less than before means that its reader has taken some. */
        public void resize(long wanted) {
            synchronized (StreamBudget.this) {
                if (evicted) {
                    return;
                }
                if (wanted > bytes) {
                    grow(wanted - bytes);
                    return;
                }
                release(bytes - wanted);
                if (wanted > 0) {
                    behind.add(this);
                }
            }
        }

        private void grow(long more) {
            behind.add(this);
            while (!evicted && held + more > maxBuffered / 2) {
                Share victim = victim(false);
                if (victim == null) {
                    break;
                }
                victim.evict();
            }
            long limit = kind == Kind.COMMITTED ? Long.MAX_VALUE : maxBuffered;
            while (!evicted && kind != Kind.PREPAID && !budget.tryReserve(more, limit)) {
                Share victim = victim(true);
                (victim == null ? this : victim).evict();
            }
            if (!evicted) {
                bytes += more;
                held += more;
            }
        }

        /** The stream to cut so that this one can grow. With {@code atOnce}, cutting it must free memory right away. */
        private @Nullable Share victim(boolean atOnce) {
            Share committed = null;
            for (Share share : behind) {
                if (share.kind == Kind.USUAL || (share.kind == Kind.PREPAID && !atOnce)) {
                    return share;
                }
                if (committed == null && share != this && share.kind == Kind.COMMITTED) {
                    committed = share;
                }
            }
            return committed;
        }

        private void evict() {
            release(bytes);
            evicted = true;
            cut.run();
        }

        private void release(long less) {
            behind.remove(this);
            bytes -= less;
            held -= less;
            if (kind != Kind.PREPAID) {
                budget.release(less);
            }
        }
    }
}
