package dev.inlay.inclusion.internal.journal;

import dev.inlay.json.Json;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of a compound write, which its owner saves to the journal.
 *
 * @param owned whether the write still needs work, and so an owner
 * @param values the patch records by step index; only changed ones are given, since they may be large
 * @param response the response to store for the idempotency key, unless one is stored already
 */
public record JournalEntry(
        String id,
        long fence,
        WriteState state,
        boolean owned,
        Buffer steps,
        Map<Integer, Json> values,
        @Nullable Buffer response) {

    /** Returns whether the idempotency key stays bound to this write. A retry of one that left nothing runs anew. */
    boolean keepsKey() {
        return state != WriteState.ROLLED_BACK;
    }
}
