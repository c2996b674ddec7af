package dev.inlay.inclusion.internal.journal;

import dev.inlay.json.Json;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A write, as its owner saves it.
 *
 * @param owned whether work on it goes on, for which it needs an owner
 * @param values what undoing a patch takes, by step: just those that changed, since they may be large
 * @param answer to keep for its key, unless one is kept already
 * @param keepsKey whether its key, if it has one, still stands for it
 */
public record JournalEntry(
        String id,
        long fence,
        WriteState state,
        boolean owned,
        Buffer steps,
        Map<Integer, Json> values,
        @Nullable Buffer answer,
        boolean keepsKey) {}
