package dev.inlay.gateway.internal.telemetry;

import dev.inlay.internal.config.Settings;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.observe.RequestObserver;
import io.micrometer.core.instrument.MeterRegistry;
import io.opentelemetry.api.baggage.propagation.W3CBaggagePropagator;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.vertx.core.http.HttpServerRequest;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Passes each request to the traces and the access log, either of which may be turned off. */
public final class Telemetry implements RequestObserver, AutoCloseable {
    private final @Nullable Traces traces;
    private final @Nullable AccessLog log;

    private Telemetry(@Nullable Traces traces, @Nullable AccessLog log) {
        this.traces = traces;
        this.log = log;
    }

    /**
     * Opens the traces and the access log. Returns null if both are off, so that requests then pay nothing.
     *
     * @throws IllegalArgumentException if the log cannot be opened
     */
    public static @Nullable Telemetry open(Settings settings, Map<String, String> environment, MeterRegistry meters) {
        AccessLog log = settings.accessLog() == null ? null : new AccessLog(settings.accessLog(), meters);
        OpenTelemetrySdk sdk = TraceSettings.sdk(environment);
        return sdk == null && log == null ? null : new Telemetry(sdk == null ? null : new Traces(sdk), log);
    }

    /** Opens telemetry of the same kinds, which does the same work for a request, and sends and writes nothing. */
    public Telemetry discarding(MeterRegistry meters) {
        return new Telemetry(
                traces == null ? null : new Traces(discardingSdk()), log == null ? null : new AccessLog(null, meters));
    }

    private static OpenTelemetrySdk discardingSdk() {
        return OpenTelemetrySdk.builder()
                .setTracerProvider(SdkTracerProvider.builder()
                        .addSpanProcessor(BatchSpanProcessor.builder(SpanExporter.composite())
                                .build())
                        .build())
                .setPropagators(ContextPropagators.create(TextMapPropagator.composite(
                        W3CTraceContextPropagator.getInstance(), W3CBaggagePropagator.getInstance())))
                .build();
    }

    @Override
    public RequestListener begin(HttpServerRequest request) {
        Traces.Traced traced = traces == null ? null : traces.begin(request);
        RequestListener logged =
                log == null ? RequestListener.NONE : log.begin(request, traced == null ? null : traced.traceId());
        return traced == null ? logged : traced.and(logged);
    }

    /** Sends and writes what is still waiting; it blocks for a few seconds at most. */
    @Override
    public void close() {
        if (log != null) {
            log.close();
        }
        if (traces != null) {
            traces.close();
        }
    }
}
