package dev.inlay.gateway.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.ConfigurationException;
import dev.inlay.Inlay;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Rig;
import dev.inlay.spi.Host;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Plugin;
import dev.inlay.spi.Problem;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a team does with an instance, besides mounting it. */
@ExtendWith(VertxExtension.class)
class InlayTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private Team team;

    @BeforeEach
    void createTeam(Vertx vertx) {
        team = new Team(rig, vertx);
    }

    @Test
    void aBadFileFailsTheStartWithEveryFault() {
        Inlay.Builder builder = team.builder("routes:\n  - {path: /a}\n  - {path: /b, service: shop}\n");

        assertThatThrownBy(() -> builder.start().await())
                .isInstanceOfSatisfying(
                        ConfigurationException.class,
                        refused -> assertThat(refused.faults())
                                .containsExactly(
                                        rig.folder().resolve("routes.yaml")
                                                + ":2: a route needs 'service' or 'returns'",
                                        rig.folder().resolve("routes.yaml") + ":3: there is no service 'shop'"));
    }

    @Test
    void aReloadServesTheNewFileAndABadOneLeavesTheOld() {
        Inlay inlay = team.start(team.builder(Team.ROUTES));
        Client client = team.serve(inlay, router -> {});

        rig.write("routes.yaml", "routes: [");
        assertThatThrownBy(() -> inlay.reload().await()).isInstanceOf(ConfigurationException.class);
        client.get("/api/orders/1").expect(200);

        rig.write("routes.yaml", Team.ROUTES.replace("/api", "/v2"));
        inlay.reload().await();
        client.get("/v2/orders/1").expect(200);
        client.get("/api/orders/1").expect(404);
    }

    @Test
    void aPurgeDropsWhatWasCachedAndTheTeamsRegistrySeesIt() {
        MeterRegistry meters = new SimpleMeterRegistry();
        Inlay inlay = team.start(team.builder(Team.ROUTES).meters(meters));
        Client client = team.serve(inlay, router -> {});

        client.get(Team.EMBEDDING).expect(200);
        client.get(Team.EMBEDDING).expect(200);
        inlay.purge("users").await();
        client.get(Team.EMBEDDING).expect(200);

        assertThat(team.shop.lines()).filteredOn("GET /users/U1"::equals).hasSize(2);
        Eventually.holds(() -> assertThat(meters.get("inlay.cache.lookups")
                        .tag("result", "hit")
                        .counter()
                        .count())
                .isEqualTo(1));
        assertThatThrownBy(() -> inlay.purge("user").await()).hasMessage("there is no resource 'user'");
    }

    @Test
    void aPluginThatIsHandedInIsStartedServedAndStopped() {
        List<String> events = new CopyOnWriteArrayList<>();
        Plugin own = new Plugin() {
            @Override
            public String name() {
                return "embed";
            }

            @Override
            public boolean needsReturns() {
                return false;
            }

            @Override
            public Planner mount(Mount mount) {
                return request -> {
                    throw new Problem(418, "the team's own");
                };
            }

            @Override
            public Future<Void> start(Host host) {
                host.admin().get("/events").handler(routing -> routing.end(events.toString()));
                events.add("started");
                return Future.succeededFuture();
            }

            @Override
            public Future<Void> stop() {
                events.add("stopped");
                return Future.succeededFuture();
            }
        };
        Inlay inlay = team.builder(Team.ROUTES).plugin(own).start().await();
        Client client = team.serve(inlay, router -> router.route("/ops/*").subRouter(inlay.admin()));

        client.get(Team.EMBEDDING).expect(418);
        assertThat(client.get("/ops/events").text()).isEqualTo("[started]");
        inlay.close().await();
        assertThat(events).containsExactly("started", "stopped");
    }
}
