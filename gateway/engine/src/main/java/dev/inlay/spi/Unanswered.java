package dev.inlay.spi;

/** The failure of an upstream call that got no complete response: 504 for a timeout, otherwise 502. */
public final class Unanswered extends Problem {
    private static final long serialVersionUID = 1L;

    private final boolean sent;

    /** A call that failed with this status and cause. */
    public Unanswered(int status, String detail, boolean sent) {
        super(status, detail);
        this.sent = sent;
    }

    /** Whether the service may have acted on the call: some was sent, and the gateway's token was not refused. */
    public boolean sent() {
        return sent;
    }
}
