package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LimitTest extends RefsRig {
    private static void assertRefused(Response answer, int status, String limit) {
        assertThat(answer.expect(status).text()).contains(limit);
    }

    @Test
    void depthCallsAndEntitiesHaveLimitsThatOmitDoesNotLift() {
        serve("max-depth: 2, max-calls: 2, max-entities: 3", "", "");
        assertRefused(client.send("DELETE", "/rows?embed=a.b.c", null), 400, "max-depth");
        assertThat(bank.calls()).isEmpty();
        assertRefused(lenient("notes-1,notes-2,notes-3"), 422, "max-calls");
        assertThat(crm.calls()).isEmpty();
        assertRefused(lenient("users-1,users-2,users-3,users-4"), 422, "max-entities");
        lenient("users-1,users-2,notes-3").expect(200);
    }

    @Test
    void aRequestMayNameOnlySoManyFields() {
        serve("", "", "");
        assertRefused(
                client.get("/rows?embed="
                        + IntStream.range(0, 257).mapToObj(n -> "f" + n).collect(Collectors.joining(","))),
                400,
                "256 fields");
        assertThat(bank.calls()).isEmpty();
    }

    @Test
    void aBodyThatACallerOnlyPromisesTakesNoMemory() {
        client = rig.serve(file("", "", "").replace("returns: staff", "returns: staff, plugins: [inclusion]"));
        rig.closing(client.connect())
                .send(
                        "POST /staff HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 30000000\r\n\r\n{");
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isBetween(1.0, 1000.0));
    }

    @Test
    void aRequestThatWaitsForALookupHasPaidForItsReferences() {
        serve("", "", "");
        crm.hold("GET", "/users");
        start(IntStream.range(0, 60).mapToObj(n -> "users-" + n).collect(Collectors.joining(",")));
        crm.await(1);
        // The body and its index take about 2 KB.
        assertThat(rig.metric("inlay_buffered_bytes")).isGreaterThan(10_000.0);
    }

    @Test
    void pagesCountAsCalls() {
        serve("max-calls: 3", "", "items: rows");
        crm.on(
                "GET",
                "/users",
                seen -> seen.reply(200, "{\"next\":\"/users?page=" + crm.calls().size() + "\"}"));
        assertRefused(embed("users-1"), 422, "max-calls");
        assertThat(crm.calls()).hasSize(3);
    }

    @Test
    void aBodyPastMaxBodyFailsAReadAndIsPassedOnWholeAfterAWrite() {
        serve("max-body: 100KB", "", "");
        String big = "{\"refs\":[],\"text\":\"" + "x".repeat(900_000) + "\"}";
        bank.on("*", "/rows", seen -> seen.replyChunked(big));
        assertRefused(embed(""), 502, "max-body");
        Response written = client.send("POST", "/rows?embed=refs", "{}").expect(200);
        assertThat(written.text()).isEqualTo(big);
        assertThat(written.header("Inlay-Partial")).isEqualTo("embed=502");
    }

    @Test
    void theAnswerToAWriteArrivesWholeEvenWithNoRoomLeft() {
        serve("max-buffered: 300KB", "", "");
        String big = "[\"" + "x".repeat(20_000_000) + "\"]";
        bank.on("POST", "/rows", seen -> seen.replyChunked(big));
        Wire wire = rig.closing(client.connect())
                .send("POST /rows?embed=refs HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n");
        assertThat(wire.readHead()).contains(" 200 ", "embed=503");
        assertThat(wire.readAll().endsWith("\r\n0\r\n\r\n")).isTrue();
    }

    @Test
    void aLargeBodyIsComposedWholeAndItsMemoryIsGivenBack() {
        serve("", "", "");
        String rows = Collections.nCopies(200_000, "{\"refs\":\"users-1\"}").toString();
        bank.on("GET", "/rows", seen -> seen.reply(200, rows));
        assertThat(embed("").expect(200).text())
                .isEqualTo(
                        "{\"results\":" + rows + ",\"_embedded\":{\"users-1\":{\"id\":\"users-1\",\"for\":\"null\"}}}");
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isZero());
    }

    @Test
    void aStalledReadersAnswerIsNotOverwrittenByThoseAfterIt() {
        serve("", "", "");
        bank.on("GET", "/rows", seen -> seen.reply(200, lettered(seen.param("letter")) + "}"));
        Wire stalled = rig.closing(client.connect()).get("/rows?embed=refs&letter=a", "Connection: close");
        assertThat(stalled.readHead()).contains(" 200 ");
        // Connections take the event loops in turn, so one of these shares the stalled one's.
        for (int n = 0; n < Runtime.getRuntime().availableProcessors(); n++) {
            try (Wire later = client.connect().get("/rows?embed=refs&letter=b")) {
                assertThat(later.readHead()).contains(" 200 ");
            }
        }
        assertThat(stalled.readAll().equals(lettered("a") + ",\"_embedded\":{}}"))
                .isTrue();
    }

    private static String lettered(String letter) {
        return "{\"refs\":[],\"text\":\"" + letter.repeat(8_000_000) + "\"";
    }

    @Test
    void pastMaxBufferedOrMaxRequestsItShedsUntilOthersEnd() {
        serve("max-buffered: 1200KB, max-requests: 2", "", "");
        // With its index this takes over half of the room, and its answer fits in the rest.
        bank.json(
                "/rows",
                "{'refs':['users-1'],'text':'" + "x".repeat(360_000) + "','n':[" + "0,".repeat(16_000) + "0]}");
        crm.hold("GET", "/*");
        CompletableFuture<Response> held = start("");
        crm.await(1);
        assertRefused(embed(""), 503, "max-buffered");
        Eventually.holds(() -> assertThat(rig.metric("inlay_requests_active")).isOne());
        CompletableFuture<Response> proxied = client.start("GET", "/users/1", null);
        crm.await(2);
        assertThat(client.get("/users/2").expect(503).header("Retry-After")).isEqualTo("1");
        crm.on("GET", "/*", RefsRig::found).calls().forEach(RefsRig::found);
        held.join().expect(200);
        proxied.join().expect(200);
        Eventually.holds(() -> embed("").expect(200));
    }

    @Test
    void theDeadlineFailsAReadOrUnderOmitItsOutstandingLookups() {
        serve("deadline: 1m", "", "");
        crm.hold("GET", "/users");
        CompletableFuture<Response> strict = start("users-1");
        CompletableFuture<Response> lenient = client.start("GET", "/lenient?embed=refs&refs=users-1", null);
        crm.await(2);
        rig.clock.skip(Duration.ofMinutes(1));
        assertRefused(strict.join(), 504, "deadline");
        assertThat(lenient.join().expect(200).header("Inlay-Partial")).isEqualTo("users=504");
    }

    @Test
    void theDeadlineNeverFailsAWrite() {
        serve("deadline: 1m", "", "");
        bank.hold("POST", "/rows");
        CompletableFuture<Response> write = client.start("POST", "/rows?embed=refs", "{}");
        Seen sent = bank.await(1);
        rig.clock.skip(Duration.ofMinutes(1));
        sent.reply(201, "{\"refs\":[\"users-1\"]}");
        assertThat(write.join().expect(201).header("Inlay-Partial")).isEqualTo("users=504");
        assertThat(crm.calls()).isEmpty();
    }

    @Test
    void maxInFlightQueuesLookupsAndTheirTimeoutStartsOnlyWhenTheyDo() {
        serve("", "max-in-flight: 1", "");
        crm.hold("GET", "/*");
        CompletableFuture<Response> answer = start("notes-1,notes-2");
        for (int call = 1; call <= 2; call++) {
            Seen running = crm.await(call);
            rig.clock.skip(Duration.ofMinutes(40));
            assertThat(crm.calls()).hasSize(call);
            found(running);
        }
        answer.join().expect(200);
    }
}
