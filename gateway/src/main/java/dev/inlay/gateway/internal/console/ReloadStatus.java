package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.InvalidRoutesFile;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Remembers when the routes file was loaded and why a later edit was refused, for the console and the metrics. */
public final class ReloadStatus {
    private record Refusal(Instant at, List<String> faults) {}

    private final Instant startedAt = Instant.now();
    private Instant loadedAt = startedAt;
    private @Nullable Refusal refusal;

    public void bindTo(MeterRegistry meters) {
        Gauge.builder("inlay.config.refused", () -> isRefused() ? 1 : 0)
                .description("1 while the latest edit of the routes file is refused, and an older file is served")
                .register(meters);
        Gauge.builder("inlay.config.loaded.timestamp", () -> loadedAt().toEpochMilli() / 1000.0)
                .baseUnit("seconds")
                .description("When the routes file that is served was loaded")
                .register(meters);
    }

    public synchronized void loaded() {
        loadedAt = Instant.now();
        refusal = null;
    }

    public synchronized void refused(Throwable failure) {
        refusal = new Refusal(
                Instant.now(),
                failure instanceof InvalidRoutesFile invalid
                        ? invalid.faultsWithoutSecrets()
                        : List.of(Objects.toString(failure.getMessage(), failure.toString())));
    }

    private synchronized boolean isRefused() {
        return refusal != null;
    }

    private synchronized Instant loadedAt() {
        return loadedAt;
    }

    synchronized JsonObject toJson() {
        return JsonObject.of(
                "started", startedAt.toString(),
                "loaded", loadedAt.toString(),
                "refused",
                        refusal == null ? null : JsonObject.of("at", refusal.at.toString(), "faults", refusal.faults));
    }
}
