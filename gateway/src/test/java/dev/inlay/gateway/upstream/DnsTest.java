package dev.inlay.gateway.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Rig;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.engine.Engine;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A service whose host name a DNS server of the test's own resolves. Each replica responds with its address. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "other systems have only one loopback address")
class DnsTest {
    private static final String ONE = "127.0.0.1";
    private static final String TWO = "127.0.0.2";
    private static final String THREE = "127.0.0.3";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Set<String> broken = ConcurrentHashMap.newKeySet();
    private final Set<String> hosts = ConcurrentHashMap.newKeySet();
    private final Set<String> disconnected = ConcurrentHashMap.newKeySet();
    private DnsServer dns;
    private Engine engine;
    private Client client;
    private int port;

    @BeforeEach
    void start() throws IOException {
        dns = rig.closing(new DnsServer());
        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setAddressResolverOptions(
                        new AddressResolverOptions().addServer(dns.address()).setSearchDomains(List.of())));
        rig.closing(() -> vertx.close().await());
        for (String address : List.of(ONE, TWO, THREE)) {
            port = vertx.createHttpServer()
                    .connectionHandler(connection -> connection.closeHandler(closed -> disconnected.add(address)))
                    .requestHandler(request -> respond(request, address))
                    .listen(port, address)
                    .await()
                    .actualPort();
        }
        String file = """
                services:
                  crm: {url: "http://crm.test:%d", timeout: 99h, breaker: {reset: 99h}}
                routes:
                  - {path: /*, service: crm}
                """.formatted(port);
        Configuration configuration =
                Configuration.read(rig.configure(file), rig.environment(), new PluginRegistry(List.of()));
        engine = Engine.start(vertx, configuration, new SimpleMeterRegistry(), rig.clock)
                .await();
        rig.closing(() -> engine.close().await());
        client = new Client("http://127.0.0.1:"
                + vertx.createHttpServer()
                        .requestHandler(engine::handle)
                        .listen(0, ONE)
                        .await()
                        .actualPort());
    }

    private void respond(HttpServerRequest request, String address) {
        hosts.add(request.getHeader("Host"));
        request.response().setStatusCode(broken.contains(address) ? 500 : 200).end(address);
    }

    private Set<String> responders() {
        return IntStream.range(0, 6).mapToObj(n -> client.get("/").text()).collect(Collectors.toSet());
    }

    private void awaitResponders(String... addresses) {
        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofSeconds(1));
            assertThat(responders()).containsExactlyInAnyOrder(addresses);
        });
    }

    @Test
    void everyAddressIsAReplicaAndTheReplicasFollowTheRecords() {
        dns.records(0, ONE, TWO);
        awaitResponders(ONE, TWO);
        disconnected.clear();

        dns.records(0, THREE, TWO);

        awaitResponders(TWO, THREE);
        Eventually.holds(Duration.ofSeconds(20), () -> assertThat(disconnected).contains(ONE));
        assertThat(hosts).containsExactly("crm.test:" + port);
    }

    @Test
    void anAddressIsEjectedByItselfAndStaysSoWhenOthersChange() {
        dns.records(0, ONE, TWO);
        awaitResponders(ONE, TWO);
        broken.add(TWO);
        awaitResponders(ONE);

        dns.records(0, THREE, TWO, ONE);

        awaitResponders(ONE, THREE);
        assertThat(engine.ejected("crm")).containsExactly("http://crm.test:" + port + " (" + TWO + ")");
    }

    @Test
    void anEjectedAddressReturnsWhenItIsTheOnlyOneLeft() {
        dns.records(0, ONE, TWO);
        awaitResponders(ONE, TWO);
        broken.add(TWO);
        awaitResponders(ONE);

        dns.records(0, TWO);

        awaitResponders(TWO);
        assertThat(engine.ejected("crm")).isEmpty();
    }

    @Test
    void recordsAreNotAskedForAgainWithinTheirTtl() {
        dns.records(3600, ONE, TWO);
        awaitResponders(ONE, TWO);
        int queries = dns.queries();

        dns.records(3600, THREE);
        rig.clock.skip(Duration.ofMinutes(1));

        assertThat(responders()).containsExactlyInAnyOrder(ONE, TWO);
        assertThat(dns.queries()).isEqualTo(queries);
    }

    @Test
    void theKnownAddressesServeWhileDnsFailsOrIsSilent() {
        dns.records(0, ONE, TWO);
        awaitResponders(ONE, TWO);

        for (Runnable fault : List.<Runnable>of(dns::fail, dns::stopResponding)) {
            fault.run();
            int queries = dns.queries();
            rig.clock.skip(Duration.ofMinutes(2));

            assertThat(responders()).containsExactlyInAnyOrder(ONE, TWO);
            Eventually.holds(() -> assertThat(dns.queries()).isGreaterThan(queries));
        }
    }

    @Test
    void aNameThatNoLongerExistsHasNoAddressUntilItIsBack() {
        dns.records(0, ONE);
        awaitResponders(ONE);

        dns.records(0);
        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofSeconds(1));
            assertThat(client.get("/").expect(502).text()).doesNotContain("crm.test");
        });

        dns.records(0, TWO, THREE);
        awaitResponders(TWO, THREE);
    }
}
