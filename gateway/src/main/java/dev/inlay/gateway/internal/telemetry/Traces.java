package dev.inlay.gateway.internal.telemetry;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.observe.RouteLabel;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Records OpenTelemetry traces, with a server span for each request and a client span for each upstream call. */
final class Traces {
    private static final long FLUSH_SECONDS = 3;
    private static final int CLIENT_CLOSED_REQUEST = 499;
    private static final Set<String> METHODS =
            Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT", "QUERY");
    private static final TextMapGetter<MultiMap> HEADERS = new TextMapGetter<>() {
        @Override
        public Iterable<String> keys(MultiMap headers) {
            return headers.names();
        }

        @Override
        public @Nullable String get(@Nullable MultiMap headers, String name) {
            return headers == null ? null : Headers.joined(headers, name);
        }
    };

    private final OpenTelemetrySdk sdk;
    private final Tracer tracer;
    private final TextMapPropagator propagator;
    /** The caller's headers that describe its own span, and would contradict those that are written for a call. */
    private final List<String> replaced = new ArrayList<>();

    Traces(OpenTelemetrySdk sdk) {
        this.sdk = sdk;
        this.tracer = sdk.getTracer("dev.inlay");
        this.propagator = sdk.getPropagators().getTextMapPropagator();
        if (propagator.fields().contains("tracestate")) {
            replaced.add("tracestate");
        }
        if (propagator.fields().stream().anyMatch(field -> Caller.B3.contains(field.toLowerCase(Locale.ROOT)))) {
            replaced.addAll(Caller.B3);
        }
    }

    Traced begin(HttpServerRequest request) {
        String method = request.method().name();
        Span span = tracer.spanBuilder(name(method, ""))
                .setSpanKind(SpanKind.SERVER)
                .setParent(propagator.extract(Context.root(), request.headers(), HEADERS))
                .startSpan();
        if (span.isRecording()) {
            describe(span, method, request.uri())
                    .setAttribute("url.scheme", request.isSSL() ? "https" : "http")
                    .setAttribute("client.address", request.remoteAddress().hostAddress());
        }
        return new Traced(span, method);
    }

    /** A span's name holds nothing that a caller chose. */
    private static String name(String method, String what) {
        return (METHODS.contains(method) ? method : "HTTP") + (what.isEmpty() ? "" : " " + what);
    }

    private static Span describe(Span span, String method, String target) {
        return span.setAttribute("http.request.method", METHODS.contains(method) ? method : "_OTHER")
                .setAttribute("url.path", TargetRedaction.path(target));
    }

    private static void fail(Span span, String type) {
        span.setStatus(StatusCode.ERROR).setAttribute("error.type", type);
    }

    void close() {
        sdk.shutdown().join(FLUSH_SECONDS, TimeUnit.SECONDS);
    }

    /** One request's spans. */
    final class Traced implements RequestListener {
        private final Span server;
        private final String method;

        private Traced(Span server, String method) {
            this.server = server;
            this.method = method;
        }

        String traceId() {
            return server.getSpanContext().getTraceId();
        }

        @Override
        public CallListener callStarted(CallInfo call, MultiMap headers) {
            Span span = tracer.spanBuilder(name(
                            call.method(),
                            call.kind() == Kind.FORWARD || call.kind() == Kind.PAGE
                                    ? call.service().name()
                                    : call.resource()))
                    .setSpanKind(SpanKind.CLIENT)
                    .setParent(Context.root().with(server))
                    .startSpan();
            replaced.forEach(headers::remove);
            // Only the span is propagated, because a lookup must not carry the caller's baggage.
            propagator.inject(Context.root().with(span), headers, (carrier, name, value) -> headers.set(name, value));
            if (span.isRecording()) {
                describe(span, call.method(), call.target())
                        .setAttribute("peer.service", call.service().name())
                        .setAttribute("inlay.call", call.kind().label())
                        .setAttribute("inlay.resource", call.resource())
                        .setAttribute("inlay.keys", call.keys())
                        .setAttribute("inlay.level", call.level());
            }
            return (outcome, status, nanos) -> {
                span.setAttribute("inlay.outcome", outcome.label());
                if (status != 0) {
                    span.setAttribute("http.response.status_code", status);
                }
                if (outcome == Outcome.ERROR || outcome == Outcome.TIMEOUT || outcome == Outcome.REFUSED) {
                    fail(span, status >= 400 ? Integer.toString(status) : outcome.label());
                }
                span.end();
            };
        }

        @Override
        public void ended(Summary summary) {
            if (!summary.route().isEmpty()) {
                String path = RouteLabel.path(summary.route());
                server.updateName(name(method, path)).setAttribute("http.route", path);
            }
            if (summary.status() != CLIENT_CLOSED_REQUEST) {
                server.setAttribute("http.response.status_code", summary.status());
            }
            if (summary.status() >= 500) {
                fail(server, Integer.toString(summary.status()));
            }
            if (!summary.plugin().isEmpty()) {
                server.setAttribute("inlay.plugin", summary.plugin());
            }
            if (summary.embeds()) {
                server.setAttribute("inlay.fanout.calls", summary.calls())
                        .setAttribute("inlay.fanout.keys", summary.keys())
                        .setAttribute("inlay.fanout.depth", summary.depth())
                        .setAttribute("inlay.fanout.hits", summary.hits());
            }
            server.end();
        }
    }
}
