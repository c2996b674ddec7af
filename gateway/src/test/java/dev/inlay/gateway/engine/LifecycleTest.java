package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LifecycleTest extends RefsRig {
    @Test
    void metricsCountRequestsLookupsAndFanOutUnderLabelsFromTheFileAlone() {
        serve("", "", "");
        client.get("/in/zebra?embed=refs&refs=users-1,users-2,notes-1").expect(200);
        client.get("/zebra").expect(404);
        Eventually.holds(() -> assertThat(rig.metric("inlay_requests_total")).isEqualTo(2));
        assertThat(rig.metric(
                        "inlay_request_duration_seconds_count",
                        "route=\"/rows\"",
                        "plugin=\"embed\"",
                        "status=\"200\""))
                .isOne();
        assertThat(Stream.of("calls", "keys", "depth").map(name -> rig.metric("inlay_fanout_" + name + "_sum")))
                .containsExactly(2.0, 3.0, 1.0);
        assertThat(rig.metric("inlay_backend_calls_total", "service=\"crm\"", "outcome=\"ok\""))
                .isEqualTo(2);
        assertThat(rig.metric("inlay_batch_keys_sum", "users")).isEqualTo(2);
        assertThat(rig.admin().get("/metrics").text()).doesNotContain("zebra");
    }

    @Test
    void aChangedFileIsServedUnaskedAndARunningRequestKeepsTheOldOne() {
        serve("", "", "");
        bank.hold("GET", "/lenient");
        CompletableFuture<Response> running = client.start("GET", "/lenient?embed=refs", null);
        Seen forwarded = bank.await(1);
        rig.configure(file("", "", "find: {id: '/v2?ids={keys}'}"));
        Eventually.holds(() -> {
            embed("users-1");
            assertThat(crm.lines()).contains("GET /v2?ids=users-1");
        });
        forwarded.reply(200, "{\"refs\":[\"users-2\"]}");
        running.join().expect(200);
        assertThat(crm.lines()).contains("GET /users?ids=users-2");
        assertThat(rig.metric("inlay_breaker_state", "crm")).isZero();
    }

    @Test
    void aBadFileIsRefusedWithItsFaultsAndTheOldOneStays() {
        serve("", "", "");
        rig.configure(file("max-detph: 3", "", ""));
        assertThat(rig.admin()
                        .send("POST", "/reload", null)
                        .expect(400)
                        .json()
                        .at("/faults/0")
                        .asText())
                .contains("routes.yaml:1:", "max-depth");
        embed("users-1").expect(200);
    }

    @Test
    void theTokenGuardsAllButHealthAndMetrics() {
        rig.serve(file("", "", "") + "admin-token: s3cret");
        Stream.of("/health/live", "/health/ready", "/metrics")
                .forEach(path -> rig.admin().get(path).expect(200));
        rig.admin()
                .send("POST", "/reload", null, "Authorization", "Bearer s3cre")
                .expect(401);
        rig.admin()
                .send("POST", "/reload", null, "Authorization", "Bearer s3cret")
                .expect(200);
    }

    @Test
    void sigtermLetsRunningRequestsFinishAndThenEndsTheProcess() {
        int port = Program.freePort();
        int adminPort = Program.freePort();
        rig.configure(file("", "", "") + "listen: 127.0.0.1:" + port + "\nadmin: 127.0.0.1:" + adminPort);
        Program gateway = rig.closing(Program.inlay(rig.folder(), rig.environment(), "run"))
                .awaitPort(adminPort);
        Client admin = new Client("http://127.0.0.1:" + adminPort);
        client = new Client("http://127.0.0.1:" + port);
        crm.hold("GET", "/*");
        Eventually.holds(() -> assertThat(gateway.output()).contains("Serving on"));
        CompletableFuture<Response> running = start("users-1");
        Seen lookup = crm.await(1);
        gateway.terminate();
        Eventually.holds(() -> admin.get("/health/ready").expect(503));
        // In bursts, so that some connections come just as the port closes.
        Eventually.holds(() -> assertThatThrownBy(() ->
                        IntStream.range(0, 500).forEach(n -> client.connect().close()))
                .isInstanceOf(UncheckedIOException.class));
        found(lookup);
        running.join().expect(200);
        assertThat(gateway.awaitExit()).isIn(0, 143);
        assertThat(gateway.output()).doesNotContain("WARN");
    }
}
