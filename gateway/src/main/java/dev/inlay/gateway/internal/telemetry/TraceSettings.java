package dev.inlay.gateway.internal.telemetry;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.resources.Resource;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.SimpleFormatter;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds an OpenTelemetry SDK from the standard {@code OTEL_*} variables. It exports only traces. */
final class TraceSettings {
    private static final Logger LOG = LoggerFactory.getLogger(Traces.class);
    /** The logger is held in a field, because its settings would be lost if it were garbage collected. */
    private static final java.util.logging.Logger SDK_LOG = java.util.logging.Logger.getLogger("io.opentelemetry");

    private static final AttributeKey<String> SERVICE_NAME = AttributeKey.stringKey("service.name");
    private static final Pattern DESTINATION =
            Pattern.compile("OTEL_EXPORTER_OTLP_.*(ENDPOINT|HEADERS|CERTIFICATE|CLIENT_KEY)");
    private static final Set<String> LISTS = Set.of("OTEL_PROPAGATORS", "OTEL_TRACES_EXPORTER");

    private TraceSettings() {}

    /**
     * Returns whether the environment asks for traces. By default the SDK would export to localhost without being
     * asked.
     */
    private static boolean isEnabled(Map<String, String> environment) {
        UnaryOperator<String> value = name -> environment.getOrDefault(name, "").strip();
        return !value.apply("OTEL_SDK_DISABLED").equalsIgnoreCase("true")
                && !value.apply("OTEL_TRACES_EXPORTER").equalsIgnoreCase("none")
                && Stream.of(
                                "OTEL_TRACES_EXPORTER",
                                "OTEL_EXPORTER_OTLP_ENDPOINT",
                                "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
                        .anyMatch(name -> !value.apply(name).isEmpty());
    }

    /**
     * Builds the SDK, with a warning for each value that it does not support. Returns null if the environment asks for
     * no traces, or if they could not go where it says.
     */
    static @Nullable OpenTelemetrySdk sdk(Map<String, String> environment) {
        if (!isEnabled(environment)) {
            return null;
        }
        Map<String, String> given = new TreeMap<>();
        environment.forEach((name, value) -> {
            if (name.startsWith("OTEL_") && !value.isBlank()) {
                given.put(name, value.strip());
            }
        });
        logInOneLine();
        try {
            return build(given, environment.keySet());
        } catch (RuntimeException wrong) {
            Map<String, String> supported = supported(given, environment.keySet());
            return isEnabled(supported) ? build(supported, environment.keySet()) : null;
        }
    }

    /** The SDK stops at its first fault and does not say which variable has it, so they are tried one by one. */
    private static Map<String, String> supported(Map<String, String> given, Set<String> all) {
        Map<String, String> kept = new TreeMap<>(given);
        kept.keySet().removeIf(DESTINATION.asMatchPredicate().negate());
        String fault = faultOf(kept, all);
        if (fault != null) {
            // With defaults in their place, spans would go elsewhere, or without their credentials.
            LOG.warn("Tracing is off, because one of {} is wrong: {}", String.join(", ", kept.keySet()), fault);
            return Map.of();
        }
        given.forEach((name, value) -> {
            if (LISTS.contains(name)) {
                Stream.of(value.split(",")).map(String::strip).distinct().forEach(item -> add(kept, name, item, all));
            } else if (!kept.containsKey(name)) {
                add(kept, name, value, all);
            }
        });
        return kept;
    }

    /** Sets a variable, or adds an item to its list, if the SDK accepts that. */
    private static void add(Map<String, String> kept, String name, String value, Set<String> all) {
        Map<String, String> trial = new TreeMap<>(kept);
        trial.merge(name, value, (before, item) -> before + "," + item);
        String fault = faultOf(trial, all);
        if (fault == null) {
            kept.putAll(trial);
        } else {
            LOG.warn("A value of {} is not supported, and is ignored: {}", name, fault);
        }
    }

    private static @Nullable String faultOf(Map<String, String> variables, Set<String> all) {
        try {
            build(variables, all).close();
            return null;
        } catch (RuntimeException wrong) {
            String why = wrong.getMessage()
                    + (wrong.getCause() == null ? "" : ": " + wrong.getCause().getMessage());
            // The SDK quotes what it cannot read, and these may hold credentials.
            return why.replaceAll("(?s)(headers)=.*", "$1").replaceAll("//[^/\\s]*@", "//...@");
        }
    }

    /** The SDK reads the process's environment itself, so each of {@code all} that is not given is unset for it. */
    private static OpenTelemetrySdk build(Map<String, String> variables, Set<String> all) {
        Map<String, @Nullable String> properties = new HashMap<>();
        for (String name : all) {
            if (name.startsWith("OTEL_")) {
                properties.put(name.toLowerCase(Locale.ROOT).replace('_', '.'), variables.get(name));
            }
        }
        properties.put("otel.metrics.exporter", "none");
        properties.put("otel.logs.exporter", "none");
        // This is the specification's default protocol. The SDK's own default is gRPC.
        properties.putIfAbsent("otel.exporter.otlp.protocol", "http/protobuf");
        return AutoConfiguredOpenTelemetrySdk.builder()
                .addPropertiesCustomizer(found -> properties)
                .addResourceCustomizer((resource, found) -> named(resource))
                .disableShutdownHook()
                .build()
                .getOpenTelemetrySdk();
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
