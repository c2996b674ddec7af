package dev.inlay.gateway.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import dev.inlay.internal.config.InvalidRoutesFile;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsPrograms
class CallerTlsTest {
    private static final String ROUTES = """
            services:
              shop: {url: "${SHOP}"}
            resources:
              users: {service: shop, id-pattern: 'U\\d+', find: {id: "/users?ids={keys}"}}
            routes:
              - {path: /*, service: shop, plugins: [embed]}
            """;
    private static final String TLS = ROUTES + "tls: {cert: gateway.crt, key: gateway.key}";
    private static final String MUTUAL = ROUTES + "tls: {cert: gateway.crt, key: gateway.key, ca: callers.crt}";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP").json("/orders", "{'user':'U1'}").table("/users", "[{'id':'U1'}]");
    private final Authority ca = Authority.root(rig, "ca");

    @BeforeEach
    void issue() {
        ca.issue("gateway");
    }

    private HttpRequest.Builder request(String target) {
        return HttpRequest.newBuilder(URI.create(rig.gateway().url().replace("127.0.0.1", "localhost") + target))
                .timeout(Duration.ofSeconds(60));
    }

    private static HttpResponse<String> send(HttpClient caller, HttpRequest.Builder request) {
        return caller.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    private HttpResponse<String> get(HttpClient caller) {
        return send(caller, request("/orders"));
    }

    private void assertRefused(HttpClient caller) {
        assertThatThrownBy(() -> get(caller)).hasCauseInstanceOf(IOException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP_1_1", "HTTP_2"})
    void bothVersionsAreServedAndLinksStaySecure(HttpClient.Version version) {
        shop.on("POST", "/orders", seen -> seen.reply(201, seen.body(), "Location", shop.url() + "/orders/1"));
        rig.serve(TLS);
        String order = "{\"user\":\"U1\",\"note\":\"" + "x".repeat(700_000) + "\"}";

        for (String query : List.of("", "?embed=user")) {
            HttpResponse<String> answer = send(
                    ca.caller(null),
                    request("/orders" + query).version(version).POST(HttpRequest.BodyPublishers.ofString(order)));

            assertThat(answer.version()).isEqualTo(version);
            assertThat(answer.body())
                    .isEqualTo(
                            query.isEmpty() ? order : order.replace("}", ",\"_embedded\":{\"U1\":{\"id\":\"U1\"}}}"));
            assertThat(answer.headers().firstValue("Location"))
                    .hasValue(request("/orders/1").build().uri().toString());
        }
        assertThat(shop.calls().get(0).header("X-Forwarded-Proto")).isEqualTo("https");
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP_1_1", "HTTP_2"})
    void aBodyThatBreaksOffNeverLooksWhole(HttpClient.Version version) {
        shop.on(
                "GET",
                "/orders",
                seen -> seen.request().response().setChunked(true).write("[1,").onComplete(sent -> seen.drop()));
        rig.serve(TLS);

        assertThatThrownBy(() -> send(ca.caller(null), request("/orders").version(version)))
                .hasCauseInstanceOf(IOException.class);
    }

    @Test
    @ExtendWith(VertxExtension.class)
    void aWebSocketPassesThrough(Vertx vertx) {
        HttpServer echo = vertx.createHttpServer()
                .webSocketHandler(socket -> socket.textMessageHandler(text -> socket.writeTextMessage(text + "!")))
                .listen(0, "127.0.0.1")
                .await();
        rig.set("SHOP", "http://127.0.0.1:" + echo.actualPort());
        rig.serve(TLS);
        CompletableFuture<String> heard = new CompletableFuture<>();

        ca.caller(null)
                .newWebSocketBuilder()
                .buildAsync(
                        URI.create(request("/chat").build().uri().toString().replace("https", "wss")),
                        new WebSocket.Listener() {
                            @Override
                            public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
                                heard.complete(text.toString());
                                return null;
                            }
                        })
                .thenCompose(socket -> socket.sendText("hello", true))
                .join();

        assertThat(heard).succeedsWithin(Duration.ofSeconds(30)).isEqualTo("hello!");
    }

    @Test
    void plainHttpIsNotServed() {
        try (Wire wire = rig.serve(TLS).connect()) {
            assertThat(wire.get("/orders").readAll()).doesNotContain("HTTP/");
        }
        assertThat(shop.calls()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genrsa",
                "genrsa -traditional",
                "ecparam -genkey -name prime256v1",
                "ecparam -genkey -name secp384r1 -noout"
            })
    void keysAreReadInTheFormsThatOpensslWrites(String command) {
        ca.issue("gateway", command, "DNS:localhost");
        rig.serve(TLS);

        assertThat(get(ca.caller(null)).statusCode()).isEqualTo(200);
    }

    @Test
    void oneFileFromWindowsMayHoldTheKeyAndTheChain() {
        ca.intermediate("middle").issue("gateway");
        rig.write(
                "all.pem",
                ("\uFEFF" + ca.read("gateway.key") + "subject=Z\u00fcrich\n" + ca.read("gateway.crt")
                                + ca.read("middle.crt"))
                        .replace("\n", "\r\n"));
        rig.serve(ROUTES + "tls: {cert: all.pem, key: all.pem}");

        assertThat(get(ca.caller(null)).statusCode()).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            cert: gateway.crt                                   | 'cert' and 'key' go together
            cert: gateway.crt, key: ca.key                      | 'key' does not belong to the certificate
            cert: gateway.crt, key: rsa.key                     | the private key of 'cert'
            cert: gateway.crt, key: locked.key                  | not encrypted
            cert: gateway.crt, key: gateway.crt                 | private key
            cert: gateway.key, key: gateway.key                 | holds a certificate
            cert: gateway.der, key: gateway.key                 | holds a certificate
            cert: cut.crt, key: gateway.key                     | 'cert' is 'cut.crt'
            cert: backwards.crt, key: gateway.key               | own certificate first
            cert: gateway.crt, key: gateway.key, ca: cut.crt    | 'ca' is 'cut.crt'
            cert: gateway.crt, key: none.key                    | no such file
            """)
    void filesThatCannotServeAreRefusedByName(String tls, String fault) {
        ca.openssl("pkey -in gateway.key -aes128 -passout pass:word -out locked.key");
        ca.openssl("genrsa -out rsa.key 1024");
        ca.openssl("x509 -in gateway.crt -outform DER -out gateway.der");
        rig.write("cut.crt", ca.read("gateway.crt") + ca.read("ca.crt").substring(0, 200));
        rig.write("backwards.crt", ca.read("ca.crt") + ca.read("gateway.crt"));

        assertThatThrownBy(() -> rig.serve(ROUTES + "tls: {" + tls + "}"))
                .isInstanceOf(InvalidRoutesFile.class)
                .hasMessageContaining(fault);
    }

    @Test
    void withACaOnlyItsCallersGetIn() {
        Authority.root(rig, "callers").issue("friend");
        ca.issue("stranger");
        rig.serve(MUTUAL);

        assertRefused(ca.caller(null));
        assertRefused(ca.caller("stranger"));
        assertThat(shop.calls()).isEmpty();
        assertThat(get(ca.caller("friend")).statusCode()).isEqualTo(200);
    }

    @Test
    void aRenewedCertificateIsServedUnaskedAndOpenConnectionsStay() {
        rig.serve(TLS);
        HttpClient early = ca.caller(null);
        get(early);

        Authority next = Authority.root(rig, "next");
        next.issue("gateway");
        Eventually.holds(() -> get(next.caller(null)));

        for (int loop = 0; loop < 8; loop++) {
            assertThat(get(next.caller(null)).version()).isEqualTo(HttpClient.Version.HTTP_2);
        }
        assertThat(get(early).statusCode()).isEqualTo(200);
    }

    @Test
    void halfARenewalLeavesTheOldCertificate() {
        rig.serve(TLS);
        Authority.root(rig, "next").issue("renewed");
        rig.write("gateway.crt", ca.read("renewed.crt"));

        rig.admin().send("POST", "/reload", null).expect(400);

        assertThat(get(ca.caller(null)).statusCode()).isEqualTo(200);
    }

    @Test
    void aNewCaShutsOutTheOldOnesCallers() {
        Authority.root(rig, "callers").issue("old");
        rig.serve(MUTUAL);
        assertThat(get(ca.caller("old")).statusCode()).isEqualTo(200);

        Authority.root(rig, "callers").issue("new");
        rig.admin().send("POST", "/reload", null).expect(200);

        assertRefused(ca.caller("old"));
        assertRefused(ca.caller(null));
        assertThat(get(ca.caller("new")).statusCode()).isEqualTo(200);
    }

    @Test
    void turningTlsOffTakesARestart() {
        rig.serve(TLS);
        rig.configure(ROUTES);

        assertThat(rig.admin().send("POST", "/reload", null).expect(400).text()).contains("restart");
    }
}
