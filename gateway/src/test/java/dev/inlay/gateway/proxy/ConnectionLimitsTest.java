package dev.inlay.gateway.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The timeouts of connections run on the real clock, so these tests set short ones and wait for the close. */
class ConnectionLimitsTest {
    private static final String START = "GET /shop HTTP/1.1\r\nHost: a\r\n";
    private static final int HEADERS = 1;
    private static final int RST_STREAM = 3;
    private static final int SETTINGS = 4;
    private static final int PING = 6;
    private static final String HTTP2 = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(SETTINGS, 0, 0, "");

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP").json("/shop", "['done']").hold("GET", "/held");
    private Client client;

    private void serve(String limits) {
        client = rig.serve("limits: {" + limits + "}\nservices: {shop: {url: '${SHOP}', timeout: 1h}}\n"
                + "routes: [{path: [/shop, /held], service: shop}]");
    }

    private Wire connect(String bytes) {
        return rig.closing(client.connect()).send(bytes);
    }

    private static String frame(int type, int flags, int stream, String payload) {
        int length = payload.length();
        return new String(
                        new int[] {
                            0,
                            length >> 8,
                            length & 0xFF,
                            type,
                            flags,
                            0,
                            stream >> 16,
                            (stream >> 8) & 0xFF,
                            stream & 0xFF
                        },
                        0,
                        9)
                + payload;
    }

    /** The HPACK block of a GET. */
    private static String get(String path) {
        return "\u0082\u0086\u0001\u0001a\u0004" + (char) path.length() + path;
    }

    @Test
    void theFieldAfterThe256thIsRefusedWithoutWaitingForTheEnd() {
        serve("header-timeout: 1h");
        assertThat(connect(START + "a:b\r\n".repeat(255) + "\r\n").readHead()).contains(" 200 ");
        assertThat(connect(START + "a:b\r\n".repeat(256)).readAll()).contains(" 431 ", "256 fields");
        Wire http2 = connect(HTTP2 + frame(HEADERS, 5, 1, get("/shop") + "\0\u0001a\u0001b".repeat(257)));
        assertThat(http2.readUntil("256 header fields")).contains("431");
    }

    @ParameterizedTest
    @ValueSource(strings = {"G", START, START + "\r\n" + START})
    void headersThatDoNotEndGetA408(String bytes) {
        serve("header-timeout: 200ms");
        assertThat(connect(bytes).readAll()).contains(" 408 ", "header-timeout");
    }

    @Test
    void anHttp2HeaderBlockThatDoesNotEndIsCutToo() {
        serve("header-timeout: 200ms");
        connect(HTTP2 + frame(HEADERS, 1, 1, get("/shop"))).readAll();
        assertThat(shop.calls()).isEmpty();
    }

    @Test
    void aConnectionServesOnAfterLargeHeaders() {
        serve("");
        Wire wire = connect("");
        for (int request = 0; request < 3; request++) {
            assertThat(wire.get("/shop", "Cookie: " + "c".repeat(20_000)).readUntil("done\"]"))
                    .contains(" 200 ");
        }
    }

    @Test
    void unfinishedHeadersShareABoundThatUsualOnesPass() {
        serve("header-timeout: 1h, max-buffered: 160KB");
        assertThat(connect(START + "a: " + "b".repeat(30_000)).readAll()).contains(" 503 ", "max-buffered");
        client.get("/shop").expect(200);
    }

    @Test
    void idleTimeoutClosesOnlyConnectionsWithNoRequestUnderWay() {
        serve("idle-timeout: 1s");
        List<Wire> busy = List.of(connect("").get("/held"), connect(HTTP2 + frame(HEADERS, 5, 1, get("/held"))));
        shop.await(2);
        assertThat(connect("").readAll()).isEmpty();
        shop.calls().forEach(held -> held.reply(200, "[\"late\"]"));
        busy.forEach(wire -> assertThat(wire.readAll()).contains("late"));
    }

    @Test
    void pastMaxConnectionsAnIdleOneGivesWayAndABusyOneDoesNot() {
        serve("max-connections: 2");
        Wire first = connect("").get("/held");
        shop.await(1);
        Wire second = connect("").get("/held");
        shop.await(2);
        assertThat(connect("").readAll()).isEmpty();
        assertThat(rig.metric("inlay_connections_refused_total")).isOne();
        assertThat(rig.metric("inlay_connections_open")).isEqualTo(2);

        shop.await(2).reply(200, "[]");
        Eventually.holds(() -> assertThat(connect(START + "\r\n").readHead()).contains(" 200 "));
        assertThat(second.readAll()).endsWith("[]");
        shop.await(1).reply(200, "[]");
        assertThat(first.readHead()).contains(" 200 ");
    }

    @Test
    void eventStreamsPastMaxConnectionsCountAsRequests() {
        serve("max-connections: 1");
        shop.on(
                "GET",
                "/held",
                seen -> seen.request()
                        .response()
                        .setChunked(true)
                        .putHeader("Content-Type", "text/event-stream")
                        .write("open"));
        Wire wire = connect(HTTP2);
        for (int stream = 1; stream <= 5; stream += 2) {
            wire.send(frame(HEADERS, 5, stream, get("/held"))).readUntil("open");
        }
        assertThat(rig.metric("inlay_requests_active")).isEqualTo(2);
    }

    @Test
    void idleConnectionsToTheAdminPortDoNotSilenceIt() {
        serve("");
        Stream.generate(rig.admin()::connect).limit(200).forEach(rig::closing);
        Eventually.holds(() -> assertThat(
                        rig.closing(rig.admin().connect()).get("/health/live").readHead())
                .contains(" 200 "));
    }

    @Test
    void theCancelsOfALoadBalancerFailNoOtherRequestAndAFloodIsCut() {
        serve("");
        Wire wire = connect(HTTP2 + frame(HEADERS, 5, 1, get("/held")));
        assertThat(IntStream.range(0, 25).allMatch(round -> cancel(wire, round)))
                .isTrue();
        shop.await(1).reply(200, "[\"kept\"]");
        assertThat(wire.readUntil("kept")).endsWith("kept");
        assertThat(IntStream.range(25, 500).allMatch(round -> cancel(wire, round)))
                .isFalse();
    }

    /** Sends and cancels 200 requests, and says whether the connection still serves. */
    private static boolean cancel(Wire wire, int round) {
        StringBuilder frames = new StringBuilder();
        for (int stream = 400 * round + 3; stream < 400 * round + 403; stream += 2) {
            frames.append(frame(HEADERS, 5, stream, get("/nowhere"))).append(frame(RST_STREAM, 0, stream, "\0\0\0\b"));
        }
        return wire.send(frames + frame(PING, 0, 0, "still on"))
                .readUntil("still on")
                .endsWith("still on");
    }
}
