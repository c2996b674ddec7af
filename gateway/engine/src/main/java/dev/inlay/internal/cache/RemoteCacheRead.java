package dev.inlay.internal.cache;

import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads one request's cache misses from the remote cache, and stores there what the service then returns. */
public final class RemoteCacheRead {
    /** These bounds keep encryption short enough for an event loop. What exceeds them is cached only locally. */
    private static final int MAX_KEYS = 5000;

    private static final int MAX_ENTRY_BYTES = 512 * 1024;

    /** An entry as the remote cache holds it, with its expiry on this replica's clock. */
    public record Stored(LookupResult found, long freshUntil) {}

    private record VersionedSlot(RemoteCache.Slot slot, String version) {}

    private final RemoteCache remote;
    private final String resource;
    private final Function<Key, @Nullable Key> entityIds;
    private final EntryCipher cipher;
    private final Clock clock;
    private final Map<Key, VersionedSlot> slotsRead = new HashMap<>();

    public RemoteCacheRead(
            RemoteCache remote, String resource, Function<Key, @Nullable Key> entityIds, Digest scope, Clock clock) {
        this.remote = remote;
        this.resource = resource;
        this.entityIds = entityIds;
        this.cipher = new EntryCipher(scope);
        this.clock = clock;
    }

    /** The entries that are there, fresh or not. It ends on the request's event loop. */
    public Future<Map<Key, Stored>> read(Context context, List<Key> keys) {
        if (!remote.isResponsive()) {
            return Future.succeededFuture(Map.of());
        }
        List<RemoteCache.Slot> slots =
                keys.stream().limit(MAX_KEYS).map(this::slot).toList();
        long askedAt = clock.nanos();
        return EventLoops.moveTo(context, remote.read(resource, slots)).map(contents -> {
            Map<Key, Stored> entries = new HashMap<>();
            for (int i = 0; i < contents.size(); i++) {
                slotsRead.put(
                        keys.get(i),
                        new VersionedSlot(slots.get(i), contents.get(i).version()));
                Stored entry = cipher.decrypt(slots.get(i).name(), contents.get(i), askedAt);
                if (entry != null) {
                    entries.put(keys.get(i), entry);
                }
            }
            return entries;
        });
    }

    /** Stores entries under the versions that were read before they were fetched, and empties the slots of others. */
    public void write(Map<Key, CacheEntry> kept, List<Key> gone) {
        Map<RemoteCache.Slot, RemoteCache.Content> contents = new HashMap<>();
        gone.forEach(key -> contents.put(slot(key), RemoteCache.Content.NONE));
        long now = clock.nanos();
        long bytesLeft = RemoteCache.MAX_BATCH_BYTES;
        for (Map.Entry<Key, CacheEntry> each : kept.entrySet()) {
            VersionedSlot versioned = slotsRead.get(each.getKey());
            long bytes = each.getValue().found().rows().stream()
                    .mapToLong(Json::length)
                    .sum();
            if (versioned != null && bytes <= Math.min(bytesLeft, MAX_ENTRY_BYTES)) {
                bytesLeft -= bytes;
                contents.put(
                        versioned.slot, cipher.encrypt(versioned.slot.name(), versioned.version, each.getValue(), now));
            }
        }
        if (!contents.isEmpty()) {
            remote.write(resource, contents);
        }
    }

    private RemoteCache.Slot slot(Key key) {
        return new RemoteCache.Slot(cipher.name(key), entityIds.apply(key));
    }
}
