package dev.inlay.gateway.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.junit5.VertxExtension;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP").on("*", "/*", seen -> seen.reply(200, "{}"));
    private final Mock twin = rig.mock("TWIN").on("*", "/*", seen -> seen.reply(200, "{}"));
    private final Client client = rig.serve("""
            services:
              shop: {url: "${SHOP}", timeout: 1h}
              old: {url: "${TWIN}/api", aliases: ["http://inner.test/v1"], timeout: 1h}
              pair: {url: ["${SHOP}", "${TWIN}"]}
            routes:
              - {path: /old/*, service: old, strip-prefix: /old}
              - {path: /pair, service: pair}
              - {path: "/shop/{id}", host: partners.test, methods: [GET], service: old}
              - {path: /shop/*, service: shop, plugins: [embed]}
            """);

    @Test
    void theFirstRouteThatMatchesServesAndNoneIsA404() {
        rig.closing(client.connect())
                .send("HEAD /shop/1/ HTTP/1.1\r\nHost: Partners.test:80\r\n\r\n")
                .readHead();
        client.get("/shop/1").expect(200);
        assertThat(client.get("/shopping").expect(404).header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(twin.lines()).containsExactly("HEAD /api/shop/1/");
        assertThat(shop.lines()).containsExactly("GET /shop/1");
    }

    @Test
    void thePathIsNormalisedAndTheQueryStaysByteForByte() {
        String query = "?a=%2f+%zz&&b&c=\u00c3\u00a9;";
        assertThat(rig.closing(client.connect())
                        .get("/old/%2E%2E//%73hop//../a%2Fb/./" + query)
                        .readHead())
                .contains(" 200 ");
        assertThat(shop.lines()).containsExactly("GET /shop/a%2Fb/" + query);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/shop/%zz", "/shop/a%2", "/shop/..;x/b", "/shop/%2e%2e;/b", "/shop/a#/../b"})
    void aMalformedPathIsA400(String path) {
        assertThat(rig.closing(client.connect()).get(path).readHead()).contains(" 400 ");
        assertThat(shop.calls()).isEmpty();
    }

    @Test
    void hopByHopHeadersStopAndForwardingHeadersAreTheGatewaysOwn() {
        shop.json("/shop", "{}", "Connection", "X-Back", "X-Back", "1", "Set-Cookie", "a=1", "Set-Cookie", "b=2");
        String head = rig.closing(client.connect())
                .get(
                        "/shop",
                        "Connection: X-There",
                        "X-There: 1",
                        "X-Forwarded-Host: evil.test",
                        "X-Forwarded-For: 10.0.0.1")
                .readHead();
        assertThat(head).contains("Set-Cookie: a=1\r\n", "Set-Cookie: b=2\r\n").doesNotContain("X-Back");
        assertThat(Stream.of("X-There", "X-Forwarded-Host", "X-Forwarded-For", "X-Forwarded-Proto", "Via")
                        .map(shop.await(1)::header))
                .containsExactly(null, "gateway.test", "10.0.0.1, 127.0.0.1", "http", "1.1 inlay");
    }

    @Test
    void linksToTheServicePointAtTheGateway() {
        twin.json(
                "/api/x",
                "{}",
                "Location",
                twin.url() + "/api/y?a=%2f#top",
                "Link",
                "<http://inner.test/v1/z>; rel=\"a, b\", </api/w>; rel=up, <http://inner.test/v1x>; rel=other");
        Response answer = client.get("/old/x");
        assertThat(answer.header("Location")).isEqualTo(client.url() + "/old/y?a=%2f#top");
        assertThat(answer.header("Link"))
                .isEqualTo("<" + client.url()
                        + "/old/z>; rel=\"a, b\", </old/w>; rel=up, <http://inner.test/v1x>; rel=other");
    }

    @Test
    void behindATrustedProxyLinksUseItsSchemeAndHost() {
        shop.json("/a", "{}", "Location", shop.url() + "/b");
        Client behind = rig.serve(
                "trust-forwarded: true\nservices: {shop: {url: '${SHOP}'}}\nroutes: [{path: /*, service: shop}]");
        assertThat(behind.get("/a", "X-Forwarded-Proto", "https", "X-Forwarded-Host", "api.test")
                        .header("Location"))
                .isEqualTo("https://api.test/b");
    }

    @Test
    void addressesTakeTurnsAndOneThatIsDownIsPassedOver() {
        IntStream.range(0, 4).forEach(i -> client.get("/pair").expect(200));
        assertThat(List.of(shop.calls().size(), twin.calls().size())).containsExactly(2, 2);
        twin.close();
        IntStream.range(0, 4).forEach(i -> client.get("/pair").expect(200));
        assertThat(shop.calls()).hasSize(6);
    }

    @Test
    void afterAStaleConnectionAReadIsTriedAgainAndAWriteIsNot() {
        Set<Object> used = ConcurrentHashMap.newKeySet();
        shop.on("*", "/shop", seen -> {
            if (used.add(seen.request().connection())) {
                seen.reply(200, "{}");
            } else {
                seen.drop();
            }
        });
        Wire wire = rig.closing(client.connect());
        assertThat(wire.get("/shop").readUntil("{}") + wire.get("/shop").readUntil("{}"))
                .doesNotContain("502");
        assertThat(shop.calls()).hasSize(3);
        shop.on("DELETE", "/shop", Seen::drop);
        assertThat(wire.send("DELETE /shop HTTP/1.1\r\nHost: a\r\n\r\n").readHead())
                .contains(" 502 ");
        assertThat(shop.calls()).hasSize(4);
    }

    @Test
    void aSilentServiceIsA504AndIsHungUpOn() {
        CompletableFuture<Response> answer = start("/shop/slow");
        rig.clock.skip(Duration.ofHours(1));
        assertThat(answer.join().expect(504).text()).contains("shop").doesNotContain("127.0.0.1");
        Eventually.holds(() -> assertThat(shop.await(1).isAbandoned()).isTrue());
    }

    private CompletableFuture<Response> start(String path) {
        shop.hold("GET", path);
        CompletableFuture<Response> answer = client.start("GET", path, null);
        shop.await(1);
        return answer;
    }

    private Wire stream(String type) {
        shop.on(
                "GET",
                "/shop/stream",
                seen -> seen.request()
                        .response()
                        .setChunked(true)
                        .putHeader("Content-Type", type)
                        .write("first"));
        Wire wire = rig.closing(client.connect()).get("/shop/stream", "Connection: close");
        assertThat(wire.readUntil("first\r\n")).contains(" 200 ");
        return wire;
    }

    @Test
    void anAnswerThatBreaksOffNeverLooksWhole() {
        Wire wire = stream("text/plain");
        shop.await(1).drop();
        assertThat(wire.readAll()).isEmpty();
    }

    @Test
    void anAnswerThatStallsIsBrokenOff() {
        Wire wire = stream("text/plain");
        rig.clock.skip(Duration.ofHours(1));
        assertThat(wire.readAll()).isEmpty();
    }

    @Test
    void anEventStreamHasNoTimeoutAndHoldsNoPlace() {
        Wire wire = stream("text/event-stream");
        rig.clock.skip(Duration.ofHours(2));
        assertThat(rig.metric("inlay_requests_active")).isZero();
        shop.await(1).request().response().end("last");
        assertThat(wire.readAll()).isEqualTo("4\r\nlast\r\n0\r\n\r\n");
    }

    @Test
    void anUploadStreamsAfterA100AndOneThatBreaksOffNeverArrives() {
        String head = "PUT /shop HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked\r\n\r\n";
        try (Wire broken = client.connect().send(head)) {
            assertThat(broken.readHead()).contains(" 100 ");
            broken.send("4\r\nhalf\r\n");
        }
        Eventually.holds(
                () -> assertThat(rig.metric("inlay_requests_total", "499")).isOne());
        Wire whole = rig.closing(client.connect()).send(head);
        assertThat(whole.readHead()).contains(" 100 ");
        assertThat(whole.send("2\r\nwh\r\n3\r\nole\r\n0\r\n\r\n").readHead()).contains(" 200 ");
        assertThat(shop.calls()).extracting(Seen::text).containsExactly("whole");
    }

    @Test
    void aReaderThatStallsHoldsTheServiceBackAndIsCutOffInTheEnd() {
        AtomicInteger megabytes = new AtomicInteger();
        shop.on("GET", "/shop/endless", seen -> pour(seen.request().response().setChunked(true), megabytes));
        rig.closing(client.connect()).get("/shop/endless").readHead();
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isPositive());
        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofHours(1));
            assertThat(shop.await(1).isAbandoned()).isTrue();
        });
        assertThat(megabytes.get()).isLessThan(100);
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes") + rig.metric("inlay_requests_active"))
                .isZero());
    }

    private static void pour(HttpServerResponse response, AtomicInteger megabytes) {
        if (megabytes.incrementAndGet() < 500) {
            response.write(Buffer.buffer(new byte[1 << 20])).onSuccess(written -> pour(response, megabytes));
        }
    }

    @Test
    void aSwitchOfProtocolsThatNobodyAskedForClosesTheConnection() {
        CompletableFuture<Void> closed = new CompletableFuture<>();
        shop.on("GET", "/shop/busy", seen -> {
            seen.request().connection().closeHandler(closed::complete);
            seen.request().response().setStatusCode(101).end();
        });
        client.get("/shop/busy").expect(502);
        assertThat(closed).succeedsWithin(Duration.ofSeconds(30));
    }

    @Test
    void http2CarriesLongQueriesBodiesAndItsAuthority() throws Exception {
        HttpClient http2 =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_2).build();
        shop.on("POST", "/shop", seen -> seen.reply(201, seen.body()));
        http2.send(
                HttpRequest.newBuilder(URI.create(client.url() + "/shop")).build(),
                HttpResponse.BodyHandlers.discarding());
        byte[] body = new byte[3_000_000];
        new Random(1).nextBytes(body);
        HttpResponse<byte[]> answer = http2.send(
                HttpRequest.newBuilder(URI.create(client.url() + "/shop?q=" + "x".repeat(15_000)))
                        .POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)))
                        .build(),
                HttpResponse.BodyHandlers.ofByteArray());
        assertThat(answer.version()).isEqualTo(HttpClient.Version.HTTP_2);
        assertThat(answer.body()).isEqualTo(body);
        assertThat("http://" + shop.await(2).header("X-Forwarded-Host")).isEqualTo(client.url());
        assertThat(shop.await(1).header("Upgrade")).isNull();
    }

    @Test
    @ExtendWith(VertxExtension.class)
    void aWebSocketCarriesMessagesBothWaysAndOutlivesTheTimeout(Vertx vertx) {
        int port = vertx.createHttpServer()
                .webSocketHandler(socket ->
                        socket.textMessageHandler(text -> socket.writeTextMessage(text.toUpperCase(Locale.ROOT))))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        Client tunnel = rig.serve("services: {chat: {url: 'http://127.0.0.1:" + port
                + "', timeout: 1h}}\nroutes: [{path: /*, service: chat}]");
        CompletableFuture<String> heard = new CompletableFuture<>();
        WebSocket socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(URI.create(tunnel.url().replace("http", "ws")), new WebSocket.Listener() {
                    @Override
                    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
                        heard.complete(text.toString());
                        return null;
                    }
                })
                .join();
        rig.clock.skip(Duration.ofHours(2));
        socket.sendText("ping", true);
        assertThat(heard).succeedsWithin(Duration.ofSeconds(30)).isEqualTo("PING");
    }

    @Test
    void aRequestLineOverTheLimitIsAProblemThatSaysSo() {
        assertThat(rig.closing(client.connect())
                        .get("/shop?q=" + "x".repeat(17_000))
                        .readAll())
                .contains(" 414 ", "16384");
    }
}
