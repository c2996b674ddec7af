package dev.inlay.gateway.internal.doctor;

import dev.inlay.gateway.internal.discovery.ResponseHints;
import dev.inlay.internal.paging.Continuation;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Service;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The result of one of the doctor's calls, including the further pages that it read. */
final class ProbeResult {
    /** How far the pages were read. */
    enum End {
        /** The pages were read as far as the gateway would read them. */
        COMPLETE,
        /** The list goes on past what is worth reading, or a later page failed. */
        TRUNCATED,
        /** The gateway could not read the list to its end, for the reason in {@link #broken}. */
        BROKEN
    }

    /** The method and target for findings, without the service's own query and with secrets hidden. */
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

    /** Whether the status is a 404 that the lookup's {@code on-404} allows for. */
    boolean notFoundIsExpected;
    /** The status of a later page that gave no rows and did not end the list; otherwise 0. */
    int laterStatus;
    /** Whether reading stopped because no further page could add anything. */
    boolean hasAllKeys;

    End end = End.COMPLETE;
    Continuation.@Nullable Broken broken;
    /** The pages that were read, less one that only repeated the page before it. */
    final List<ListPage> pages = new ArrayList<>();

    MultiMap headers = MultiMap.caseInsensitiveMultiMap();
    Json first = Json.NULL;
    /** The target that sent the first page, after redirects. */
    String answeredAt = "";

    ProbeResult(String call, Service service, List<Key> keys) {
        this.call = call;
        this.service = service;
        this.keys = keys;
    }

    /** Records a page, and what follows it. */
    void add(ListPage page, Continuation after) {
        broken = after instanceof Continuation.Broken why ? why : null;
        end = broken != null ? End.BROKEN : after instanceof Continuation.Next ? End.TRUNCATED : End.COMPLETE;
        if (pages.isEmpty() || !page.rows().repeats(lastPage().rows())) {
            pages.add(page);
            rows.addAll(page.rows().rows());
        }
    }

    /** The last page that was read; there must be one. */
    ListPage lastPage() {
        return pages.get(pages.size() - 1);
    }

    boolean isSuccessful() {
        return (status / 100 == 2 || notFoundIsExpected) && problem.isEmpty();
    }

    boolean isAbsent() {
        return status == 404 || status == 410;
    }

    List<Json> rowsOf(Key key) {
        return matched.getOrDefault(key, List.of());
    }

    /** Returns the rows even if the envelope settings are wrong, so that the checks can go on and report that. */
    List<Json> rowsAnywhere(List<JsonPath> fields) {
        return rows.isEmpty()
                ? ResponseHints.list(first, fields)
                        .map(path -> JsonPath.of(path).all(first))
                        .orElse(List.of())
                : rows;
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
