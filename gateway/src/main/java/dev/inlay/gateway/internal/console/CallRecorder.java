package dev.inlay.gateway.internal.console;

import dev.inlay.internal.observe.RequestListener;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Records the upstream calls and cache reads of one playground request, timed in milliseconds from its start. */
final class CallRecorder implements RequestListener {
    private record CacheReadKey(String resource, int level) {}

    private final List<JsonObject> calls = new ArrayList<>();
    private final Map<CacheReadKey, JsonObject> cached = new LinkedHashMap<>();
    private final Promise<JsonObject> finished = Promise.promise();
    private boolean started;
    private long startedAt;

    void begin() {
        started = true;
        startedAt = System.nanoTime();
    }

    /** Completes with the recording when the request ends. A call shared with other requests may have no end time. */
    Future<JsonObject> whenFinished() {
        return started
                ? finished.future()
                : Future.succeededFuture(JsonObject.of("calls", List.of(), "cached", List.of()));
    }

    @Override
    public CallListener callStarted(CallInfo call, MultiMap headers) {
        JsonObject entry = JsonObject.of(
                "kind", call.kind().name().toLowerCase(Locale.ROOT),
                "service", call.service().name(),
                "resource", call.resource(),
                "method", call.method(),
                "target", CredentialMask.inQuery(call.shown()),
                "keys", call.keys(),
                "level", call.level(),
                "start", now());
        calls.add(entry);
        return (outcome, status, nanos) ->
                entry.put("end", now()).put("outcome", outcome.label()).put("status", status);
    }

    @Override
    public void cacheRead(String resource, int level, int hits, int misses, int stale) {
        JsonObject entry = cached.computeIfAbsent(
                new CacheReadKey(resource, level),
                key -> JsonObject.of("resource", resource, "level", level, "start", now()));
        entry.put("hits", entry.getInteger("hits", 0) + hits)
                .put("misses", entry.getInteger("misses", 0) + misses)
                .put("stale", entry.getInteger("stale", 0) + stale);
    }

    @Override
    public void ended(Summary summary) {
        finished.tryComplete(JsonObject.of(
                "calls", calls,
                "cached", List.copyOf(cached.values()),
                "summary",
                        JsonObject.of(
                                "millis", now(),
                                "calls", summary.calls(),
                                "keys", summary.keys(),
                                "depth", summary.depth(),
                                "hits", summary.hits())));
    }

    private double now() {
        return TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startedAt) / 1000.0;
    }
}
