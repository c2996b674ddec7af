package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.internal.engine.Explanation;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An order has a buyer in a town, and an item of a maker. The buyers' service responds only when a test says so. */
class BranchesTest {
    private static final String FILE = """
            limits: {deadline: 1m, max-calls: %d}
            services:
              shop: {url: "${SHOP}", timeout: 1h}
              slow: {url: "${SLOW}", timeout: 1h}
            resources:
              orders:
                service: shop
                references: {buyer: {from: buyer_id, to: buyers}, item: {from: item_id, to: items}}
              buyers:
                service: slow
                find: {id: "/buyers?ids={keys}"}
                references: {town: {from: town_id, to: towns}, agent: {from: agent_id, to: agents}}
              items:
                service: shop
                find: {id: "/items?ids={keys}"}
                references: {maker: {from: maker_id, to: makers}, agent: {from: agent_id, to: agents}}
              towns: {service: shop, find: {id: "/towns?ids={keys}"}}
              makers: {service: shop, find: {id: "/makers?ids={keys}"}}
              agents: {service: shop, find: {id: "/agents?ids={keys}"}}
            routes:
              - {path: /orders, returns: orders, plugins: [embed, expand, select]}
              - {path: /lenient, returns: orders, plugins: [expand], on-error: omit}
            """;
    private static final String ORDER = "{'id':1,'buyer_id':2,'item_id':3}";
    private static final String BUYERS = "[{\"id\":2,\"town_id\":4,\"agent_id\":7}]";
    private static final String BRANCHES = "?expand=buyer.town,item.maker";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock slow = rig.mock("SLOW").hold("GET", "/buyers");
    private final Mock shop = rig.mock("SHOP")
            .json("/orders", ORDER)
            .json("/lenient", ORDER)
            .table("/items", "[{'id':3,'maker_id':5,'agent_id':8}]")
            .table("/towns", "[{'id':4}]")
            .table("/makers", "[{'id':5,'name':'Ash'}]")
            .table("/agents", "[{'id':7},{'id':8}]");

    private CompletableFuture<Response> start(String target) {
        return rig.serve(FILE.formatted(100)).start("GET", target, null);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                BRANCHES,
                "?embed=buyer_id.town_id,item_id.maker_id",
                "?select=buyers(towns(id)),items(makers(*))"
            })
    void aSlowBranchHoldsUpNoOther(String query) {
        CompletableFuture<Response> held = start("/orders" + query);

        assertThat(shop.await(3)).hasToString("GET /makers?ids=5");
        slow.await(1).reply(200, BUYERS);
        Response response = held.join().expect(200);

        assertThat(shop.lines())
                .containsExactly("GET /orders", "GET /items?ids=3", "GET /makers?ids=5", "GET /towns?ids=4");
        slow.json("/buyers", BUYERS);
        assertThat(response.text())
                .contains("Ash")
                .isEqualTo(rig.client().get("/orders" + query).text());
    }

    @Test
    void aListThatIsPreviewedInSlicesGoesAheadToo() {
        shop.json("/orders", Collections.nCopies(10_000, ORDER).toString());
        CompletableFuture<Response> held = start("/orders" + BRANCHES);

        assertThat(shop.await(3)).hasToString("GET /makers?ids=5");
        slow.await(1).reply(200, BUYERS);

        assertThat(held.join().expect(200).json().findValues("maker")).hasSize(10_000);
    }

    @Test
    void aLookupThatTheSlowBranchMayAddToWaitsForIt() {
        CompletableFuture<Response> held = start("/orders?expand=buyer.agent,item.agent,item.maker");

        shop.await(3);
        slow.await(1).reply(200, BUYERS);

        held.join().expect(200);
        assertThat(shop.lines())
                .containsExactly("GET /orders", "GET /items?ids=3", "GET /makers?ids=5", "GET /agents?ids=7,8");
    }

    @Test
    void theFirstRowsOfAListWaitForTheWholeListThatTheCacheWillHold() {
        shop.json("/teams", "{'id':1,'parent_id':1}").json("/find", "[{'id':1,'site_id':9}]");
        shop.table("/sites", "[{'id':9}]");
        Client client = rig.serve("""
                services: {shop: {url: "${SHOP}"}, slow: {url: "${SLOW}", timeout: 1h}}
                resources:
                  teams:
                    service: shop
                    find: {id: "/find?ids={keys}"}
                    references: {parent: {from: parent_id, to: teams}, site: {from: site_id, to: sites}}
                  sites: {service: shop, find: {id: "/sites?ids={keys}"}}
                  buyers:
                    service: slow
                    find: {team_id: "/buyers?team={key}"}
                    references: {team: {from: team_id, to: teams}}
                    cache: {ttl: 1h}
                routes: [{path: /teams, returns: teams, plugins: [select]}]
                """);
        CompletableFuture<Response> held = client.start(
                "GET", "/teams?select=buyers(id),parent(buyers(id),sites(id))&parent.buyers.limit=1", null);

        assertThat(shop.await(3)).hasToString("GET /sites?ids=9");
        slow.json("/buyers", "[]").await(1).reply(200, "[{\"id\":2,\"team_id\":1}]");

        held.join().expect(200);
        assertThat(slow.lines()).containsExactly("GET /buyers?team=1");
    }

    @Test
    void theFailureOfAnEarlierLevelWinsEvenIfItComesLater() {
        shop.on("GET", "/makers", seen -> seen.reply(403, "{}"));
        CompletableFuture<Response> held = start("/orders" + BRANCHES);

        shop.await(3);
        slow.await(1).reply(401, "{}");

        held.join().expect(401);
    }

    @Test
    void anEarlyLookupEndsWithItsRequest() {
        shop.hold("GET", "/makers");
        CompletableFuture<Response> held = start("/orders" + BRANCHES);

        Seen early = shop.await(3);
        slow.await(1).reply(403, "{}");

        held.join().expect(403);
        Eventually.holds(() -> assertThat(early.isAbandoned()).isTrue());
    }

    @Test
    void theDeadlineOmitsAnEarlyLookupThatIsStillInFlight() {
        shop.hold("GET", "/makers");
        CompletableFuture<Response> held = start("/lenient" + BRANCHES);

        shop.await(3);
        rig.clock.skip(Duration.ofMinutes(1));

        assertThat(held.join().expect(200).header("Inlay-Partial")).isEqualTo("buyers=504, makers=504");
    }

    @Test
    void anEarlyLookupCountsTowardMaxCalls() {
        CompletableFuture<Response> held = rig.serve(FILE.formatted(3)).start("GET", "/lenient" + BRANCHES, null);

        shop.await(3);
        slow.await(1).reply(200, BUYERS);

        assertThat(held.join().expect(422).text()).contains("max-calls");
        assertThat(shop.calls()).hasSize(3);
    }

    @Test
    void explainNamesTheStepsThatEachLookupWaitsFor() {
        Configuration routes = Configuration.read(
                rig.configure(FILE.formatted(100)), rig.environment(), new PluginRegistry(List.of()));

        Explanation plan = Explanation.of(
                routes,
                "GET",
                "/orders?expand=buyer.agent,item.agent,item.maker",
                MultiMap.caseInsensitiveMultiMap(),
                null);

        assertThat(plan.text()).endsWith("""
                level 1  buyer: GET slow /buyers?ids={keys} (batches of 100)
                         item: GET shop /items?ids={keys} (batches of 100)
                level 2  buyer.agent: GET shop /agents?ids={keys} (batches of 100), after buyer and item
                         item.agent: GET shop /agents?ids={keys} (batches of 100), after buyer and item
                         item.maker: GET shop /makers?ids={keys} (batches of 100), after item
                """);
    }
}
