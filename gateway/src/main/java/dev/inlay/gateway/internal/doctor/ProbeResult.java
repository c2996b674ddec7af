package dev.inlay.gateway.internal.doctor;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Service;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The result of one of the doctor's calls, including the further pages that it read. */
final class ProbeResult {
    /** How far the pages were read. */
    enum End {
        /** The pages were read as far as the gateway would read them. */
        COMPLETE,
        /** The list goes on past what is worth reading, or a later page failed. */
        TRUNCATED,
        /** A later page repeated the one before it. */
        REPEATS,
        /** The gateway would refuse to follow the link or cursor to the next page. */
        REFUSED
    }

    /** The method and target, without the service's own query. */
    final String call;

    final Service service;
    final List<Key> keys;
    final List<Json> rows = new ArrayList<>();
    final Map<Key, List<Json>> matched = new LinkedHashMap<>();
    /** The response's status, or 0 if there was no response. */
    int status;
    /** Why the gateway could not use the response, apart from its status. It is empty if there is no such reason. */
    String problem = "";
    /** Whether the call was not made, or failed for a reason that is reported for its whole service. */
    boolean skipped;
    /** Whether the body has something other than rows at the path where rows are expected. */
    boolean wrongShape;

    End end = End.COMPLETE;
    MultiMap headers = MultiMap.caseInsensitiveMultiMap();
    Json first = Json.NULL;
    Json last = Json.NULL;

    ProbeResult(String call, Service service, List<Key> keys) {
        this.call = call;
        this.service = service;
        this.keys = keys;
    }

    boolean isSuccessful() {
        return status / 100 == 2 && (problem.isEmpty() || end == End.REFUSED);
    }

    boolean isAbsent() {
        return status == 404 || status == 410;
    }

    List<Json> rowsOf(Key key) {
        return matched.getOrDefault(key, List.of());
    }

    /** The keys that got a row. */
    List<Key> found() {
        return keys.stream().filter(key -> !rowsOf(key).isEmpty()).toList();
    }

    /** The rows that belong to none of the keys. */
    List<Json> unmatchedRows() {
        Set<Json> wanted = matched.values().stream().flatMap(List::stream).collect(Collectors.toSet());
        return rows.stream().filter(row -> !wanted.contains(row)).toList();
    }

    /** What went wrong, as a sentence. */
    String outcome() {
        return call + (problem.isEmpty() ? " answered " + status : " failed: " + problem);
    }
}
