package dev.inlay.inclusion.internal.write;

import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Call;
import dev.inlay.spi.Reply;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where an entity is read and patched. */
record EntityLocation(Resource resource, Service service, String target, WriteFormat shape) {
    /**
     * An entity as a service last gave it.
     *
     * @param etag null if it gave none
     */
    record Version(Json entity, @Nullable String etag) {
        /** The headers that guard a patch of just this version. */
        Map<String, String> guard() {
            return etag == null ? Map.of() : Map.of("If-Match", etag);
        }

        /**
         * The version for a second try, after this one was refused. A service that refuses a weak tag that is still its
         * own compares strongly, as RFC 9110 has it, and so would never take that tag.
         */
        Version renewed(Version read) {
            return etag != null && etag.startsWith("W/") && etag.equals(read.etag)
                    ? new Version(read.entity, null)
                    : read;
        }
    }

    static boolean isConflict(Reply reply) {
        return reply.status() == 409 || reply.status() == 412;
    }

    /** The entity in a successful answer; null for any other, or one with no entity. */
    @Nullable
    Version version(Reply reply) {
        Json entity = reply.status() / 100 == 2 ? shape.entity(reply.json()) : null;
        return entity == null ? null : new Version(entity, reply.headers().get("ETag"));
    }

    Call read(Call.Rights rights) {
        return new Call(resource, service, "GET", target, Map.of(), null, rights);
    }

    /** A write, under an {@code Idempotency-Key} of its own. */
    Call write(String method, @Nullable Json body, Map<String, String> headers, String key, Call.Rights rights) {
        Map<String, String> all = new HashMap<>(headers);
        all.put("Idempotency-Key", key);
        return new Call(resource, service, method, target, all, body, rights);
    }
}
