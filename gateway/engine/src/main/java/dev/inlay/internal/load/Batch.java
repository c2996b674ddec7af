package dev.inlay.internal.load;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys of one call, with the target and the body that ask for them. */
record Batch(List<Key> keys, String target, @Nullable Json body) {}
