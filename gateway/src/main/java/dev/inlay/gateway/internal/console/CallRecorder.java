package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.observe.RequestListener;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Records the upstream calls and cache reads of one playground request, timed in milliseconds from its start. */
final class CallRecorder implements RequestListener {
    private record CacheReadKey(String resource, int level) {}

    private final List<JsonObject> calls = new ArrayList<>();
    private final List<JsonObject> shared = new ArrayList<>();
    private final Map<CacheReadKey, JsonObject> cached = new LinkedHashMap<>();
    private final Promise<JsonObject> finished = Promise.promise();
    private final SecretMask secrets;
    private boolean started;
    private long startedAt;

    CallRecorder(SecretMask secrets) {
        this.secrets = secrets;
    }

    void begin() {
        started = true;
        startedAt = System.nanoTime();
    }

    /** Completes with the recording when the request ends. A call shared with other requests may have no end time. */
    Future<JsonObject> whenFinished() {
        return started
                ? finished.future()
                : Future.succeededFuture(JsonObject.of("calls", List.of(), "shared", List.of(), "cached", List.of()));
    }

    @Override
    public CallListener callStarted(CallInfo call, MultiMap headers) {
        JsonObject entry = add(call);
        return new CallListener() {
            @Override
            public void retried(int status) {
                entry.getJsonArray("retries").add(JsonObject.of("at", now(), "status", status));
            }

            @Override
            public void ended(Outcome outcome, int status, long nanos) {
                double end = now();
                if (call.kind() == Kind.FORWARD) {
                    // A forwarded call is reported once it has a connection, but it began before that.
                    entry.put("start", Math.max(0, Math.min(entry.getDouble("start"), end - millis(nanos))));
                }
                entry.put("end", end).put("outcome", outcome.label()).put("status", status);
            }
        };
    }

    @Override
    public void callNotSent(CallInfo call, NotSent reason) {
        JsonObject entry = add(call);
        entry.put("end", entry.getDouble("start"))
                .put("outcome", reason == NotSent.BREAKER_OPEN ? "breaker-open" : "queued")
                .put("status", 0);
    }

    @Override
    public void sharedCallEnded(String resource, int level, int keys, Outcome outcome) {
        // A request joins a call as soon as it has missed the cache.
        JsonObject miss = cached.get(new CacheReadKey(resource, level));
        shared.add(JsonObject.of(
                "resource",
                resource,
                "level",
                level,
                "keys",
                keys,
                "start",
                miss == null ? now() : miss.getDouble("start"),
                "end",
                now(),
                "outcome",
                outcome.label()));
    }

    private JsonObject add(CallInfo call) {
        JsonObject entry = JsonObject.of(
                "kind", call.kind().label(),
                "service", call.service().name(),
                "resource", call.resource(),
                "method", call.method(),
                "target", CredentialMask.inQuery(secrets.hide(call.shown())),
                "keys", call.keys(),
                "level", call.level(),
                "retries", new JsonArray(),
                "start", now());
        calls.add(entry);
        return entry;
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
                "calls",
                calls,
                "shared",
                shared,
                "cached",
                List.copyOf(cached.values()),
                "summary",
                JsonObject.of(
                        "millis", now(),
                        "calls", summary.calls(),
                        "keys", summary.keys(),
                        "depth", summary.depth(),
                        "hits", summary.hits())));
    }

    private double now() {
        return millis(System.nanoTime() - startedAt);
    }

    private static double millis(long nanos) {
        return TimeUnit.NANOSECONDS.toMicros(nanos) / 1000.0;
    }
}
