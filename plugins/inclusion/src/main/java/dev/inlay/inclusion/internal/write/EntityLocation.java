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

/** The service, URL and body format with which one entity is read and written. */
record EntityLocation(Resource resource, Service service, String target, WriteFormat format) {
    /**
     * An entity as the service last returned it.
     *
     * @param etag its ETag, or null if the service sent none
     */
    record Version(Json entity, @Nullable String etag) {
        /** Returns the headers that make a patch conditional on this version. */
        Map<String, String> preconditions() {
            return etag == null ? Map.of() : Map.of("If-Match", etag);
        }

        /**
         * Returns the version to retry with after this one was rejected. A service that rejects a weak ETag which is
         * still current uses strong comparison (RFC 9110) and would never accept it, so the retry goes without one.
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

    /** Returns the entity in a successful response, or null if the response failed or has no entity. */
    @Nullable
    Version version(Reply reply) {
        Json entity = reply.isSuccess() ? format.entity(reply.json()) : null;
        return entity == null ? null : new Version(entity, reply.headers().get("ETag"));
    }

    Call read(Call.Rights rights) {
        return new Call(resource, service, "GET", target, Map.of(), null, rights);
    }

    /** Builds a write call with an {@code Idempotency-Key} of its own. */
    Call write(String method, @Nullable Json body, Map<String, String> headers, String key, Call.Rights rights) {
        Map<String, String> all = new HashMap<>(headers);
        all.put("Idempotency-Key", key);
        return new Call(resource, service, method, target, all, body, rights);
    }
}
