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

/** What one call gave, with its further pages. */
final class ProbeResult {
    /** How far the pages were read. */
    enum End {
        /** To where the gateway would stop. */
        COMPLETE,
        /** The list goes on past what is worth reading, or a later page failed. */
        TRUNCATED,
        /** A later page was the one before it again. */
        REPEATS,
        /** The gateway would refuse the way to the next page. */
        REFUSED
    }

    /** The method and target, without the service's own query. */
    final String call;

    final Service service;
    final List<Key> keys;
    final List<Json> rows = new ArrayList<>();
    final Map<Key, List<Json>> matched = new LinkedHashMap<>();
    /** 0 if there was no answer. */
    int status;
    /** Why the gateway could not use the answer, beside its status; else empty. */
    String problem = "";
    /** Whether the call was not made, or failed for a reason that is reported for its whole service. */
    boolean skipped;
    /** Whether something else stands where the rows belong. */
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

    boolean isAnswered() {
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
    List<Json> strays() {
        Set<Json> wanted = matched.values().stream().flatMap(List::stream).collect(Collectors.toSet());
        return rows.stream().filter(row -> !wanted.contains(row)).toList();
    }

    /** What went wrong, as a sentence. */
    String outcome() {
        return call + (problem.isEmpty() ? " answered " + status : " failed: " + problem);
    }
}
