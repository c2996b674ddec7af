package dev.inlay.gateway.inclusion;

import dev.inlay.gateway.support.Seen;
import java.util.function.Consumer;

/** What a service may do to a call, before it has acted on it or after. */
enum Fault {
    REFUSED(false, seen -> seen.reply(403, "{\"error\":\"no\"}")),
    CONFLICT(false, seen -> seen.reply(412, "{\"error\":\"changed\"}")),
    THROTTLED(false, seen -> seen.reply(429, "", "Retry-After", "7")),
    BUSY(false, seen -> seen.reply(503, "busy", "Content-Type", "text/plain")),
    PROXY_TIMEOUT(false, seen -> seen.reply(504, "")),
    DROPPED(false, Seen::drop),
    HANGS(false, seen -> {}),
    BROKEN_AFTER(true, seen -> seen.reply(500, "{\"error\":\"broken\"}")),
    DROPPED_AFTER(true, Seen::drop),
    HANGS_AFTER(true, seen -> {}),
    GARBLED_AFTER(true, seen -> seen.reply(seen.method().equals("POST") ? 201 : 200, "{\"id\":")),
    /** The usual answer, but with 200: for a create, an upsert. */
    PLAIN_AFTER(true, seen -> {});

    final boolean acts;
    final Consumer<Seen> answer;

    Fault(boolean acts, Consumer<Seen> answer) {
        this.acts = acts;
        this.answer = answer;
    }

    /** Whether the service has neither acted nor said so, and might therefore act later. */
    boolean losesTheCall() {
        return this == PROXY_TIMEOUT || this == DROPPED || this == HANGS;
    }
}
