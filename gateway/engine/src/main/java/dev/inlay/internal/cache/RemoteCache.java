package dev.inlay.internal.cache;

import dev.inlay.json.Key;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A cache behind {@link EntityCache} that replicas share, and that carries invalidations between them. Every slot has a
 * version, which an invalidation ends for good. A load reads the version before it calls the service, and its result is
 * stored and served only while that version lasts. Calls take effect in the order in which they are made, from any
 * thread. No future fails, and each ends within seconds.
 */
public interface RemoteCache {
    /** The most that one read or write carries, which bounds the time that it takes on either side. */
    int MAX_BATCH_BYTES = 4 << 20;

    /** Receives the other replicas' invalidations. It starts out not subscribed. */
    interface Listener {
        /** Applies another replica's invalidation. */
        void invalidated(Invalidation invalidation);

        /** Says whether every other replica's invalidations will arrive from now on. */
        void subscribed(boolean isSubscribed);
    }

    /** Where one entry goes; {@code id} names its entity if it is looked up by id. */
    record Slot(Digest name, @Nullable Key id) {}

    /** What a slot holds in a version, and for how much longer. An empty value is none. */
    record Content(String version, Buffer value, long millis) {
        /** Written to a slot, it empties it in any version. */
        public static final Content NONE = new Content("", Buffer.buffer(), 0);
    }

    /** Begins to connect. The future ends with the first attempt, however that went. */
    Future<Void> open(Listener listener);

    /** Whether the listener has been given the invalidation of every write that has returned on another replica. */
    boolean isCurrent();

    /** Whether it responds quickly enough at present to be worth reading. */
    boolean isResponsive();

    /** The content of each slot, in one round trip; or an empty list, if there is no response in time. */
    Future<List<Content>> read(String resource, List<Slot> slots);

    /** Fills those slots whose version is still the one given. */
    void write(String resource, Map<Slot, Content> contents);

    /** Ends the versions that an invalidation covers, and waits until no other replica can serve those entries. */
    Future<Void> invalidate(Invalidation invalidation);

    Future<Void> close();
}
