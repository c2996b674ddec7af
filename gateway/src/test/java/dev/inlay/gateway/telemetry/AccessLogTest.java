package dev.inlay.gateway.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.internal.server.StartFailure;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessLogTest {
    private static final String LOGGED = Shop.ROUTES + "access-log: access.log\n";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = Shop.open(rig);
    private final Path file = rig.folder().resolve("access.log");

    private List<JsonNode> lines(int count) throws IOException {
        Eventually.holds(() -> assertThat(file).content(UTF_8).endsWith("\n").hasLineCount(count));
        List<JsonNode> lines = new ArrayList<>();
        for (String line : Files.readAllLines(file)) {
            lines.add(new ObjectMapper().readTree(line));
        }
        return lines;
    }

    @Test
    void aLineTellsOfTheRequestAndItsFanOut() throws IOException {
        Client client = rig.serve(LOGGED);
        Response answer =
                client.get("/orders?embed=user", "X-Request-Id", "abc-1").expect(200);
        ObjectNode line = (ObjectNode) lines(1).get(0);
        client.get("/orders?embed=user");

        assertThat(Instant.parse(line.remove("time").asText())).isBeforeOrEqualTo(Instant.now());
        assertThat(line.remove("duration_ms").asDouble()).isPositive();
        assertThat((Object) line).isEqualTo(Response.tree("""
                {'request_id':'abc-1','client':'127.0.0.1','method':'GET','path':'/orders','route':'/orders/*',
                 'plugin':'embed','status':200,'bytes':%d,'fanout':{'calls':1,'keys':2,'depth':1,'hits':0}}""".formatted(answer.body().length)));
        assertThat((Object) lines(2).get(1).get("fanout"))
                .isEqualTo(Response.tree("{'calls':0,'keys':2,'depth':1,'hits':2}"));
    }

    @ParameterizedTest
    @CsvSource({"Root=1-5759e988,true", "'',false", "two words,false", "a\"b,false", "LONG,false"})
    void theCallerTheServiceAndTheLogShareOneId(String given, boolean taken) throws IOException {
        shop.on("GET", "/orders", seen -> seen.reply(200, "[{\"user\":\"U1\"}]", "X-Request-Id", "the service's"));
        Client client = rig.serve(LOGGED);

        String id = client.get("/orders?embed=user", "X-Request-Id", given.replace("LONG", "x".repeat(129)))
                .header("X-Request-Id");

        assertThat(id).matches(taken ? given : "[0-9a-f]{32}");
        assertThat(shop.calls().get(0).request().headers().getAll("X-Request-Id"))
                .containsExactly(id);
        assertThat(shop.calls().get(1).header("X-Request-Id")).isNull();
        assertThat(lines(1).get(0).get("request_id").asText()).isEqualTo(id);
        assertThat(client.get("/orders").header("X-Request-Id"))
                .matches("[0-9a-f]{32}")
                .isNotEqualTo(id);
    }

    @Test
    void whenOffThereIsNoId() {
        Response answer =
                rig.serve(Shop.ROUTES + "access-log: ${LOG:}").get("/orders").expect(200);

        assertThat(answer.header("X-Request-Id")).isNull();
        assertThat(shop.calls().get(0).header("X-Request-Id")).isNull();
    }

    @Test
    void noCredentialIsLoggedAndACallersTextStaysText() throws IOException {
        Wire wire = rig.closing(rig.serve(LOGGED).connect());

        wire.get(
                        "http://me:secret@host/orders/a;id=secret/b?token=secret&secret",
                        "Authorization: secret",
                        "Cookie: secret")
                .get("/x\"\\\u00c3\u00a9#secret")
                .get("?secret");

        assertThat(lines(3))
                .extracting(line -> line.get("path").asText())
                .containsExactlyInAnyOrder("/orders/a/b", "/x\"\\\u00e9", "");
        assertThat(file).content(UTF_8).doesNotContain("secret");
    }

    @Test
    void aCallerThatLeavesIsLogged() throws IOException {
        shop.hold("GET", "/orders");
        try (Wire wire = rig.serve(LOGGED).connect()) {
            wire.get("/orders");
            shop.await(1);
        }

        assertThat(lines(1).get(0).get("status").asInt()).isEqualTo(499);
    }

    @Test
    void itAppendsAndFollowsARotation() throws IOException {
        rig.write("access.log", "{}\n");
        Client client = rig.serve(LOGGED);
        client.get("/before");
        lines(2);

        Files.move(file, rig.folder().resolve("access.log.1"));
        client.get("/after");

        assertThat(lines(1).get(0).get("path").asText()).isEqualTo("/after");
    }

    @Test
    @NeedsPrograms
    void aReaderThatStallsCostsLinesAndNoAnswers() throws IOException {
        Program.start(rig.folder(), "mkfifo", "access.log").succeed();
        try (RandomAccessFile unread = new RandomAccessFile(file.toFile(), "rw")) {
            Wire wire = rig.closing(rig.serve(LOGGED).connect());
            for (int round = 0; round < 200; round++) {
                wire.send("GET /none HTTP/1.1\r\nHost: a\r\n\r\n".repeat(100));
                for (int i = 0; i < 100; i++) {
                    assertThat(wire.readUntil("}")).contains("404");
                }
            }

            assertThat(rig.metric("inlay_access_log_dropped_total")).isPositive();
            assertThat(unread.readLine()).contains("\"path\":\"/none\"");
        }
    }

    @Test
    void aFullDiskIsCounted() {
        rig.serve(Shop.ROUTES + "access-log: /dev/full").get("/orders").expect(200);

        Eventually.holds(
                () -> assertThat(rig.metric("inlay_access_log_dropped_total")).isOne());
    }

    @Test
    void aFileThatCannotBeOpenedStopsTheStart() {
        assertThatThrownBy(() -> rig.serve(Shop.ROUTES + "access-log: none/access.log"))
                .isInstanceOf(StartFailure.class)
                .hasMessageContainingAll("'access-log'", "none/access.log");
    }

    @Test
    void aReloadThatMovesTheLogIsRefused() {
        rig.serve(LOGGED);
        rig.configure(Shop.ROUTES);

        assertThat(rig.admin().send("POST", "/reload", null).expect(400).text()).contains("'access-log'", "restart");
    }

    @Test
    void theLastLinesReachStandardOutputBeforeTheProcessEnds() {
        int port = Program.freePort();
        rig.configure(Shop.ROUTES + "access-log: stdout\nlisten: 127.0.0.1:" + port);
        Program inlay = rig.closing(Program.inlay(rig.folder(), rig.environment(), "run"))
                .awaitPort(port);
        Eventually.holds(() -> assertThat(inlay.output()).contains("Serving on"));

        new Client("http://127.0.0.1:" + port)
                .get("/orders", "X-Request-Id", "last")
                .expect(200);
        inlay.terminate();
        inlay.awaitExit();

        assertThat(inlay.output()).containsPattern("(?m)^\\{.*\"request_id\":\"last\".*}$");
    }
}
