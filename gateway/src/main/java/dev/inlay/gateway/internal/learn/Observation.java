package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.PagingSigns;
import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import io.vertx.core.MultiMap;
import org.jspecify.annotations.Nullable;

/**
 * What one GET gave.
 *
 * @param address the address that responded, after any redirects
 * @param status the response's status, or 0 if the call was not made or got no response
 * @param body the body, or null if it is not JSON
 * @param problem why the status is 0; empty if that is because the call was not made
 */
record Observation(
        Address address,
        int status,
        MultiMap headers,
        @Nullable Json body,
        String problem) {
    static Observation of(Address address, int status, MultiMap headers, byte[] bytes) {
        return new Observation(address, status, headers, parse(bytes), "");
    }

    static Observation unknown(Address address, String problem) {
        return new Observation(address, 0, MultiMap.caseInsensitiveMultiMap(), null, problem);
    }

    private static @Nullable Json parse(byte[] bytes) {
        int from = bytes.length > 2 && bytes[0] == (byte) 0xEF && bytes[1] == (byte) 0xBB ? 3 : 0;
        try {
            return Json.parse(bytes, from, bytes.length, size -> {});
        } catch (MalformedJsonException notJson) {
            return null;
        }
    }

    /** Whether it has a 2xx status and a JSON body. */
    boolean isSuccessful() {
        return status / 100 == 2 && body != null;
    }

    boolean isAbsent() {
        return status == 404 || status == 410;
    }

    /** Whether it is no evidence either way. */
    boolean isUnknown() {
        return status == 0;
    }

    /** The body of a successful response, or else JSON's null. */
    Json json() {
        return status / 100 == 2 && body != null ? body : Json.NULL;
    }

    PagingSigns signs() {
        return new PagingSigns(headers, json());
    }
}
