package dev.inlay.gateway.tls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpServerOptions;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsPrograms
class ServiceTlsTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Authority ca = Authority.root(rig, "ca");

    /** A service that answers with the name on its caller's certificate. */
    private Mock shop(String names, ClientAuth clientAuth) {
        ca.issue("shop", Authority.EC, names);
        Mock shop = rig.closing(new Mock(new HttpServerOptions()
                .setSsl(true)
                .setKeyCertOptions(ca.identity("shop"))
                .setTrustOptions(ca.trust())
                .setClientAuth(clientAuth)));
        rig.set("SHOP", shop.url());
        return shop.on("GET", "/*", seen -> seen.reply(200, "{\"id\":\"U1\",\"peer\":\"" + peer(seen) + "\"}"));
    }

    private static String peer(Seen seen) {
        try {
            return seen.request().sslSession().getPeerPrincipal().getName();
        } catch (SSLPeerUnverifiedException anonymous) {
            return "nobody";
        }
    }

    /** Two services at one address. */
    private static String routes(String tlsOfA, String tlsOfB) {
        return """
                services:
                  a: {url: "${SHOP}", tls: %s}
                  b: {url: "${SHOP}", tls: %s}
                resources:
                  users: {service: a, id-pattern: 'U\\d+', get: "/users/{id}", cache: {ttl: 1h}}
                routes:
                  - {path: /a, service: a}
                  - {path: /b, service: b, plugins: [embed]}
                """.formatted(tlsOfA, tlsOfB);
    }

    private static String peer(Response answer) {
        return answer.expect(200).json().get("peer").asText();
    }

    @ParameterizedTest
    @ValueSource(strings = {"~", "{ca: other.crt}"})
    void aPrivateCaIsTrustedOnlyByTheServiceThatNamesIt(String other) {
        Mock shop = shop("DNS:localhost", ClientAuth.NONE);
        Authority.root(rig, "other");
        Client client = rig.serve(routes("{ca: ca.crt}", other));

        client.get("/a").expect(200);

        assertThat(client.get("/b").expect(502).text())
                .contains("TLS handshake")
                .doesNotContain("localhost");
        assertThat(shop.lines()).containsExactly("GET /a");
    }

    @Test
    void aBundleMayHoldSeveralCas() {
        shop("DNS:localhost", ClientAuth.NONE);
        Authority.root(rig, "other");
        rig.write("bundle.crt", "# two of them\n" + ca.read("other.crt") + "\n# and\n" + ca.read("ca.crt"));

        assertThat(peer(rig.serve(routes("{ca: bundle.crt}", "~")).get("/a"))).isEqualTo("nobody");
    }

    @ParameterizedTest
    @CsvSource({"DNS:elsewhere.test,localhost,502", "DNS:localhost,127.0.0.1,502", "IP:127.0.0.1,127.0.0.1,200"})
    void theCertificateMustNameTheHostOfTheUrl(String names, String host, int status) {
        rig.set("SHOP", shop(names, ClientAuth.NONE).url().replace("localhost", host));

        rig.serve(routes("{ca: ca.crt}", "~")).get("/a").expect(status);
    }

    @Test
    void eachServiceShowsItsOwnCertificateInLookupsToo() {
        shop("DNS:localhost", ClientAuth.REQUIRED);
        ca.issue("one");
        ca.issue("two");
        Client client = rig.serve(
                routes("{ca: ca.crt, cert: one.crt, key: one.key}", "{ca: ca.crt, cert: two.crt, key: two.key}"));

        assertThat(peer(client.get("/a"))).isEqualTo("CN=one");
        client.get("/b?embed=id")
                .expect(200, "{'id':'U1','peer':'CN=two','_embedded':{'U1':{'id':'U1','peer':'CN=one'}}}");
    }

    @Test
    void aServiceThatWantsACertificateAndGetsNoneIsA502() {
        Mock shop = shop("DNS:localhost", ClientAuth.REQUIRED);

        rig.serve(routes("{ca: ca.crt}", "~")).get("/a").expect(502);

        assertThat(shop.calls()).isEmpty();
    }

    @Test
    void aRenewedCertificateIsShownUnaskedAndTheOldOnesEntriesGo() {
        shop("DNS:localhost", ClientAuth.REQUEST);
        ca.issue("one");
        ca.issue("two");
        Client client = rig.serve(routes("{ca: ca.crt, cert: one.crt, key: one.key}", "{ca: ca.crt}"));
        assertThat(client.get("/b?embed=id").text()).contains("nobody", "CN=one");

        rig.write("one.crt", ca.read("two.crt"));
        rig.write("one.key", ca.read("two.key"));

        Eventually.holds(() -> assertThat(peer(client.get("/a"))).isEqualTo("CN=two"));
        assertThat(client.get("/b?embed=id").text()).contains("nobody", "CN=two");
    }

    @ParameterizedTest
    @CsvSource({"localhost,1", "127.0.0.1,0"})
    void redisIsReachedOverTlsIfItsCertificateNamesItsHost(String host, int connected) {
        ca.issue("redis");
        int redis = Program.freePort();
        rig.closing(Program.start(
                        rig.folder(),
                        "redis-server",
                        ("--bind 127.0.0.1 --port 0 --tls-auth-clients no --tls-cert-file redis.crt --tls-key-file redis.key --tls-port "
                                        + redis)
                                .split(" ")))
                .awaitPort(redis);
        Program.start(
                        rig.folder(),
                        "keytool",
                        "-importcert -noprompt -file ca.crt -keystore trust.p12 -storepass changeit".split(" "))
                .succeed();
        int admin = Program.freePort();
        rig.set("SHOP", "http://127.0.0.1:1");
        rig.set(
                "JAVA_TOOL_OPTIONS",
                "-Djavax.net.ssl.trustStore=trust.p12 -Djavax.net.ssl.trustStorePassword=changeit");
        rig.configure(
                routes("~", "~") + "cache: {redis: 'rediss://" + host + ":" + redis + "'}\nadmin: 127.0.0.1:" + admin);

        Program inlay = rig.closing(Program.inlay(rig.folder(), rig.environment(), "run"))
                .awaitPort(admin);

        Eventually.holds(() -> assertThat(
                        new Client("http://127.0.0.1:" + admin).get("/metrics").text())
                .as(inlay.output())
                .contains("\ninlay_redis_connected " + connected + ".0\n"));
    }
}
