package dev.inlay.gateway.internal.telemetry;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigurationException;
import io.opentelemetry.sdk.resources.Resource;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.SimpleFormatter;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds an OpenTelemetry SDK from the standard {@code OTEL_*} variables. It exports only traces. */
final class TraceSettings {
    private static final Logger LOG = LoggerFactory.getLogger(Traces.class);
    /** The logger is held in a field, because its settings would be lost if it were garbage collected. */
    private static final java.util.logging.Logger SDK_LOG = java.util.logging.Logger.getLogger("io.opentelemetry");

    private static final AttributeKey<String> SERVICE_NAME = AttributeKey.stringKey("service.name");

    private TraceSettings() {}

    /**
     * Returns whether the environment asks for traces. By default the SDK would export to localhost without being
     * asked.
     */
    static boolean isEnabled(Map<String, String> environment) {
        UnaryOperator<String> value = name -> environment.getOrDefault(name, "").strip();
        return !value.apply("OTEL_SDK_DISABLED").equalsIgnoreCase("true")
                && !value.apply("OTEL_TRACES_EXPORTER").equalsIgnoreCase("none")
                && Stream.of(
                                "OTEL_TRACES_EXPORTER",
                                "OTEL_EXPORTER_OTLP_ENDPOINT",
                                "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
                        .anyMatch(name -> !value.apply(name).isEmpty());
    }

    static OpenTelemetrySdk sdk(Map<String, String> environment) {
        Map<String, String> given = new HashMap<>();
        environment.forEach((name, value) -> {
            if (name.startsWith("OTEL_") && !value.isBlank()) {
                given.put(name.toLowerCase(Locale.ROOT).replace('_', '.'), value.strip());
            }
        });
        given.put("otel.metrics.exporter", "none");
        given.put("otel.logs.exporter", "none");
        logInOneLine();
        try {
            return AutoConfiguredOpenTelemetrySdk.builder()
                    // This is the specification's default protocol. The SDK's own default is gRPC.
                    .addPropertiesSupplier(() -> Map.of("otel.exporter.otlp.protocol", "http/protobuf"))
                    .addPropertiesCustomizer(found -> given)
                    .addResourceCustomizer((resource, found) -> named(resource))
                    .disableShutdownHook()
                    .build()
                    .getOpenTelemetrySdk();
        } catch (ConfigurationException wrong) {
            String why = wrong.getMessage()
                    + (wrong.getCause() == null ? "" : ": " + wrong.getCause().getMessage());
            // The SDK quotes what it cannot read, and these may hold credentials.
            throw new IllegalArgumentException("the OTEL_* variables are wrong: "
                    + why.replaceAll("(?s)(headers)=.*", "$1").replaceAll("//[^/\\s]*@", "//...@"));
        }
    }

    private static Resource named(Resource resource) {
        return Objects.equals(
                        resource.getAttribute(SERVICE_NAME),
                        Resource.getDefault().getAttribute(SERVICE_NAME))
                ? resource.toBuilder().put(SERVICE_NAME, "inlay").build()
                : resource;
    }

    /** Sends the SDK's warnings to the gateway's log, so that a collector outage is one line and not a stack trace. */
    private static synchronized void logInOneLine() {
        if (!SDK_LOG.getUseParentHandlers()) {
            return;
        }
        SDK_LOG.setUseParentHandlers(false);
        SDK_LOG.addHandler(new Handler() {
            @Override
            public void publish(LogRecord record) {
                if (record.getLevel().intValue() >= Level.WARNING.intValue()) {
                    Throwable cause = record.getThrown();
                    LOG.warn(
                            "{}{}",
                            new SimpleFormatter().formatMessage(record),
                            cause == null ? "" : " " + cause.getMessage());
                }
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }
}
