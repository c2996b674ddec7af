package dev.inlay.gateway.telemetry;

import static io.opentelemetry.proto.trace.v1.Span.SpanKind.SPAN_KIND_CLIENT;
import static io.opentelemetry.proto.trace.v1.Span.SpanKind.SPAN_KIND_SERVER;
import static io.opentelemetry.proto.trace.v1.Status.StatusCode.STATUS_CODE_ERROR;
import static io.opentelemetry.proto.trace.v1.Status.StatusCode.STATUS_CODE_UNSET;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TracesTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String PARENT = "00-" + TRACE + "-00f067aa0ba902b7-01";
    private static final int GRPC_FRAME = 5;

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = Shop.open(rig);
    private final Mock collector = rig.mock("OTEL_EXPORTER_OTLP_ENDPOINT")
            .on("POST", "/v1/traces", seen -> seen.reply(200, ""))
            .on(
                    "POST",
                    "/opentelemetry.proto.collector.trace.v1.TraceService/Export",
                    seen -> seen.request()
                            .response()
                            .putHeader("Content-Type", "application/grpc")
                            .putTrailer("grpc-status", "0")
                            .end(Buffer.buffer(new byte[GRPC_FRAME])));

    /** Stops the gateway, which sends all that it still holds. */
    private List<ResourceSpans> exported() {
        rig.gateway().close();
        List<ResourceSpans> all = new ArrayList<>();
        for (Seen call : collector.calls()) {
            int from = call.path().equals("/v1/traces") ? 0 : GRPC_FRAME;
            try {
                all.addAll(
                        ExportTraceServiceRequest.parseFrom(Arrays.copyOfRange(call.body(), from, call.body().length))
                                .getResourceSpansList());
            } catch (InvalidProtocolBufferException broken) {
                throw new AssertionError(broken);
            }
        }
        return all;
    }

    private Map<String, Span> spans() {
        return exported().stream()
                .flatMap(resource -> resource.getScopeSpansList().stream())
                .flatMap(scope -> scope.getSpansList().stream())
                .collect(Collectors.toMap(Span::getName, span -> span));
    }

    private static Map<String, Object> values(List<KeyValue> attributes) {
        return attributes.stream()
                .collect(Collectors.toMap(
                        KeyValue::getKey,
                        each -> each.getValue().hasIntValue()
                                ? (Object) (int) each.getValue().getIntValue()
                                : each.getValue().getStringValue()));
    }

    private static String hex(ByteString id) {
        return HexFormat.of().formatHex(id.toByteArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "grpc"})
    void eachCallIsAChildOfItsRequestAndTheParentOfWhatItsServiceDoes(String protocol) {
        rig.set("OTEL_EXPORTER_OTLP_PROTOCOL", protocol);
        rig.serve(Shop.ROUTES)
                .get("/orders?embed=user", "traceparent", PARENT, "tracestate", "a=1")
                .expect(200);

        Map<String, Span> spans = spans();

        assertThat(spans).containsOnlyKeys("GET /orders/*", "GET shop", "GET users");
        Span server = spans.get("GET /orders/*");
        assertThat(server.getKind()).isEqualTo(SPAN_KIND_SERVER);
        assertThat(hex(server.getParentSpanId())).isEqualTo("00f067aa0ba902b7");
        assertThat(values(server.getAttributesList()))
                .containsAllEntriesOf(Map.of(
                        "http.response.status_code",
                        200,
                        "url.path",
                        "/orders",
                        "inlay.plugin",
                        "embed",
                        "inlay.fanout.calls",
                        1,
                        "inlay.fanout.keys",
                        2));
        List<Span> calls = List.of(spans.get("GET shop"), spans.get("GET users"));
        for (int i = 0; i < calls.size(); i++) {
            assertThat(calls.get(i).getKind()).isEqualTo(SPAN_KIND_CLIENT);
            assertThat(hex(calls.get(i).getParentSpanId())).isEqualTo(hex(server.getSpanId()));
            assertThat(shop.calls().get(i).request().headers().getAll("traceparent"))
                    .containsExactly("00-" + TRACE + "-" + hex(calls.get(i).getSpanId()) + "-01");
            assertThat(shop.calls().get(i).header("tracestate")).isEqualTo("a=1");
        }
        assertThat(values(calls.get(1).getAttributesList()))
                .containsAllEntriesOf(Map.of("peer.service", "shop", "inlay.keys", 2, "inlay.level", 1));
    }

    @Test
    void aFailedLookupMarksItsSpanAndTheRequests() {
        shop.on("GET", "/users", seen -> seen.reply(500, ""));
        rig.serve(Shop.ROUTES).get("/orders?embed=user").expect(502);

        Map<String, Span> spans = spans();

        assertThat(Stream.of("GET /orders/*", "GET users", "GET shop")
                        .map(name -> spans.get(name).getStatus().getCode()))
                .containsExactly(STATUS_CODE_ERROR, STATUS_CODE_ERROR, STATUS_CODE_UNSET);
    }

    @Test
    void noSpanHoldsACredentialAndNoLookupCarriesBaggage() {
        rig.serve(Shop.ROUTES)
                .get(
                        "/orders/1;session=secret?embed=user&token=secret",
                        "Authorization",
                        "Bearer secret",
                        "baggage",
                        "a=secret")
                .expect(200);

        assertThat(exported().toString()).contains("/orders/1", "/users").doesNotContain("secret");
        assertThat(shop.calls().get(0).header("baggage")).isEqualTo("a=secret");
        assertThat(shop.calls().get(1).header("baggage")).isNull();
    }

    @Test
    void aReadThatIsSentAgainKeepsItsContextAndItsId() {
        Client client = rig.serve(Shop.ROUTES + "access-log: access.log");
        try (Wire wire = client.connect()) {
            wire.get("/orders").readUntil("]");
            shop.on("GET", "/orders/again", seen -> {
                shop.json("/orders/again", "[]");
                seen.drop();
            });

            assertThat(wire.get("/orders/again").readHead()).startsWith("HTTP/1.1 200");
        }

        assertThat(shop.calls()).hasSize(3);
        for (String name : List.of("traceparent", "X-Request-Id")) {
            assertThat(shop.calls().get(2).header(name))
                    .isNotNull()
                    .isEqualTo(shop.calls().get(1).header(name));
        }
    }

    @Test
    void aBrokenContextBeginsANewTrace() {
        rig.serve(Shop.ROUTES)
                .get("/orders", "traceparent", "00-nonsense", "tracestate", "a=1")
                .expect(200);

        assertThat(shop.calls().get(0).header("traceparent"))
                .contains(hex(spans().get("GET shop").getTraceId()));
        assertThat(shop.calls().get(0).header("tracestate")).isNull();
    }

    @Test
    void aTraceThatIsNotSampledIsPassedOnAndNotExported() {
        rig.serve(Shop.ROUTES)
                .get("/orders", "traceparent", PARENT.replaceAll("01$", "00"))
                .expect(200);

        assertThat(exported()).isEmpty();
        assertThat(shop.calls().get(0).header("traceparent")).contains(TRACE).endsWith("-00");
    }

    @ParameterizedTest
    @CsvSource({
        "OTEL_SERVICE_NAME,'',inlay",
        "OTEL_SERVICE_NAME,edge,edge",
        "OTEL_RESOURCE_ATTRIBUTES,service.name=rim,rim"
    })
    void theServiceIsNamedInlayUnlessTheVariablesNameIt(String variable, String value, String name) {
        rig.set(variable, value);
        rig.serve(Shop.ROUTES).get("/nowhere").expect(404);

        assertThat(values(exported().get(0).getResource().getAttributesList())).containsEntry("service.name", name);
    }

    @ParameterizedTest
    @CsvSource({"OTEL_EXPORTER_OTLP_ENDPOINT,''", "OTEL_SDK_DISABLED,TRUE", "OTEL_TRACES_EXPORTER,none"})
    void whenOffTheCallersContextPassesUntouched(String variable, String value) {
        rig.set(variable, value);
        rig.serve(Shop.ROUTES).get("/orders?embed=user", "traceparent", PARENT).expect(200);

        assertThat(exported()).isEmpty();
        assertThat(shop.calls()).extracting(call -> call.header("traceparent")).containsExactly(PARENT, PARENT);
    }

    @Test
    void aCollectorThatHangsCostsNoAnswers() {
        rig.set("OTEL_BSP_SCHEDULE_DELAY", "1");
        rig.set("OTEL_BSP_MAX_QUEUE_SIZE", "2");
        rig.set("OTEL_BSP_MAX_EXPORT_BATCH_SIZE", "2");
        collector.hold("POST", "/v1/traces");
        Client client = rig.serve(Shop.ROUTES);
        client.get("/orders").expect(200);
        Seen held = collector.await(1);

        for (int i = 0; i < 10; i++) {
            client.get("/orders").expect(200);
        }

        collector.on("POST", "/v1/traces", seen -> seen.reply(200, ""));
        held.reply(200, "");
    }

    @ParameterizedTest
    @CsvSource({
        "OTEL_EXPORTER_OTLP_PROTOCOL,smoke,true",
        "OTEL_TRACES_SAMPLER,some,true",
        "OTEL_TRACES_EXPORTER,pigeon,true",
        "OTEL_BSP_MAX_QUEUE_SIZE,many,true",
        "OTEL_EXPORTER_OTLP_ENDPOINT,ftp://me:secret@localhost,false",
        "OTEL_EXPORTER_OTLP_HEADERS,Bearer secret,false",
        "OTEL_EXPORTER_OTLP_HEADERS,key=secret%zz,false"
    })
    void aWrongVariableIsAWarningThatShowsNoSecret(String variable, String value, boolean traced) {
        rig.set(variable, value);
        PrintStream standard = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true));
        try {
            rig.serve(Shop.ROUTES);
        } finally {
            System.setErr(standard);
        }

        rig.client().get("/orders").expect(200);

        assertThat(log.toString()).contains("WARN", variable).doesNotContain("secret");
        assertThat(spans().containsKey("GET /orders/*")).isEqualTo(traced);
    }

    @Test
    void aB3TraceIsContinuedAndTheCallersOwnSpanGoesNoFurther() {
        rig.set("OTEL_PROPAGATORS", "pigeon, b3multi");
        rig.serve(Shop.ROUTES)
                .get("/orders?embed=user", "b3", TRACE + "-00f067aa0ba902b7-1", "X-B3-ParentSpanId", "05e3ac9a4f6e3b90")
                .expect(200);

        Span lookup = spans().get("GET users");

        assertThat(hex(lookup.getTraceId())).isEqualTo(TRACE);
        assertThat(shop.await(2).header("X-B3-SpanId")).isEqualTo(hex(lookup.getSpanId()));
        assertThat(shop.calls())
                .allMatch(call -> call.header("b3") == null && call.header("X-B3-ParentSpanId") == null);
    }

    @Test
    void withTracingOffB3HeadersReachLookupsUnchanged() {
        rig.set("OTEL_SDK_DISABLED", "true");
        rig.serve(Shop.ROUTES).get("/orders?embed=user", "X-B3-TraceId", TRACE).expect(200);

        assertThat(shop.await(2).header("X-B3-TraceId")).isEqualTo(TRACE);
    }

    @Test
    void theAccessLogNamesTheTrace() throws IOException {
        rig.serve(Shop.ROUTES + "access-log: access.log").get("/orders").expect(200);

        String trace = hex(spans().get("GET /orders/*").getTraceId());

        assertThat(Files.readString(rig.folder().resolve("access.log"))).contains("\"trace_id\":\"" + trace + "\"");
    }
}
