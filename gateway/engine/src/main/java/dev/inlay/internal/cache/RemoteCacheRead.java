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

/** One request's look in the second level for keys that this replica lacks, and its giving back of what it fetches. */
public final class RemoteCacheRead {
    /** With these bounds, sealing and opening are short enough for an event loop. The rest stays with this replica. */
    private static final int MAX_KEYS = 5000;

    private static final int MAX_ENTRY_BYTES = 512 * 1024;

    private record Place(RemoteCache.Slot slot, String version) {}

    private final RemoteCache level;
    private final String resource;
    private final boolean byId;
    private final EntryCipher seal;
    private final Clock time;
    private final Map<Key, Place> places = new HashMap<>();

    public RemoteCacheRead(RemoteCache level, String resource, boolean byId, Digest scope, Clock time) {
        this.level = level;
        this.resource = resource;
        this.byId = byId;
        this.seal = new EntryCipher(scope);
        this.time = time;
    }

    /** The entries that are there, fresh or not, with this stamp. It ends on the request's event loop. */
    public Future<Map<Key, EntityCache.Entry>> read(Context context, List<Key> keys, long stamp) {
        if (!level.isResponsive()) {
            return Future.succeededFuture(Map.of());
        }
        List<RemoteCache.Slot> slots =
                keys.stream().limit(MAX_KEYS).map(this::slot).toList();
        long askedAt = time.nanos();
        return EventLoops.moveTo(context, level.read(resource, slots)).map(contents -> {
            Map<Key, EntityCache.Entry> entries = new HashMap<>();
            for (int i = 0; i < contents.size(); i++) {
                places.put(keys.get(i), new Place(slots.get(i), contents.get(i).version()));
                EntityCache.Entry entry = seal.open(slots.get(i).name(), contents.get(i), stamp, askedAt);
                if (entry != null) {
                    entries.put(keys.get(i), entry);
                }
            }
            return entries;
        });
    }

    /** Stores entries under the versions that were read before they were fetched, and empties the slots of others. */
    public void write(Map<Key, EntityCache.Entry> kept, List<Key> gone) {
        Map<RemoteCache.Slot, RemoteCache.Content> contents = new HashMap<>();
        gone.forEach(key -> contents.put(slot(key), RemoteCache.Content.NONE));
        long now = time.nanos();
        long room = RemoteCache.MAX_BATCH_BYTES;
        for (Map.Entry<Key, EntityCache.Entry> each : kept.entrySet()) {
            Place place = places.get(each.getKey());
            long bytes = each.getValue().found().rows().stream()
                    .mapToLong(Json::length)
                    .sum();
            if (place != null && bytes <= Math.min(room, MAX_ENTRY_BYTES)) {
                room -= bytes;
                contents.put(place.slot, seal.close(place.slot.name(), place.version, each.getValue(), now));
            }
        }
        if (!contents.isEmpty()) {
            level.write(resource, contents);
        }
    }

    private RemoteCache.Slot slot(Key key) {
        return new RemoteCache.Slot(seal.name(key), byId ? key : null);
    }
}
