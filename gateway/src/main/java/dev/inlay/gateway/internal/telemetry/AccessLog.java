package dev.inlay.gateway.internal.telemetry;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.observe.RequestListener;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Logs one line of JSON for each request, and gives the request the ID that the caller and the service see. */
final class AccessLog {
    private static final String REQUEST_ID = "X-Request-Id";
    private static final Pattern VALID_ID = Pattern.compile("[\\w.:=+/@|-]{1,128}");
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final JsonFactory JSON =
            JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

    private final LogWriter writer;

    AccessLog(@Nullable String destination, MeterRegistry meters) {
        this.writer = new LogWriter(destination, meters);
    }

    RequestListener begin(HttpServerRequest request, @Nullable String traceId) {
        String given = Headers.joined(request.headers(), REQUEST_ID);
        String id = given != null && VALID_ID.matcher(given).matches() ? given : newId();
        HttpServerResponse response = request.response();
        // The header is set last, so that it replaces one that the service echoed.
        response.headersEndHandler(ending -> response.headers().set(REQUEST_ID, id));
        Instant startedAt = Instant.now();
        return new RequestListener() {
            @Override
            public CallListener callStarted(CallInfo call, MultiMap headers) {
                // A lookup may serve many requests, and carries only what its service forwards.
                if (call.kind() != Kind.LOOKUP) {
                    headers.set(REQUEST_ID, id);
                }
                return CallListener.NONE;
            }

            @Override
            public void ended(Summary summary) {
                writer.offer(new Line(
                        startedAt,
                        id,
                        traceId,
                        request.remoteAddress().hostAddress(),
                        request.method().name(),
                        TargetRedaction.path(request.uri()),
                        response.bytesWritten(),
                        summary));
            }
        };
    }

    /** An id is no secret, and {@link UUID#randomUUID} takes a lock that all event loops would share. */
    private static String newId() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return HexFormat.of().toHexDigits(random.nextLong()) + HexFormat.of().toHexDigits(random.nextLong());
    }

    void close() {
        writer.close();
    }

    private record Line(
            Instant startedAt,
            String id,
            @Nullable String traceId,
            @Nullable String client,
            String method,
            String path,
            long bytes,
            RequestListener.Summary summary)
            implements LogWriter.Line {
        @Override
        public void writeTo(ByteArrayOutputStream buffer) throws IOException {
            try (JsonGenerator out = JSON.createGenerator(buffer)) {
                out.writeStartObject();
                out.writeStringField("time", TIME.format(startedAt));
                out.writeStringField("request_id", id);
                if (traceId != null) {
                    out.writeStringField("trace_id", traceId);
                }
                out.writeStringField("client", client);
                out.writeStringField("method", method);
                out.writeStringField("path", path);
                out.writeStringField("route", summary.route());
                out.writeStringField("plugin", summary.plugin());
                out.writeNumberField("status", summary.status());
                out.writeNumberField("bytes", bytes);
                out.writeNumberField("duration_ms", BigDecimal.valueOf(summary.nanos() / 1000, 3));
                if (summary.embeds()) {
                    out.writeObjectFieldStart("fanout");
                    out.writeNumberField("calls", summary.calls());
                    out.writeNumberField("keys", summary.keys());
                    out.writeNumberField("depth", summary.depth());
                    out.writeNumberField("hits", summary.hits());
                    out.writeEndObject();
                }
                out.writeEndObject();
            }
        }
    }
}
