package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What writes and purges invalidate. Which entity a path names is in the engine's {@code EntityPathsTest}. */
class CacheWritesTest extends RefsRig {
    private static final String ALL = "users-1,users-2,users-3";
    private static final String COMPOUND = "{'data':{'attributes':{'name':'New'}},"
            + "'included':{'Line':[{'method':'post','uri':'/users/this/lines','attributes':{}}]}}";
    private static final String[] PURGER = {"Authorization", "Bearer purger"};

    private void serveUsers(String onWrite, String top) {
        client = rig.serve("""
                %s
                services:
                  bank: {url: "${BANK}"}
                  crm: {url: "${CRM}", timeout: 1h, retries: 0}
                resources:
                  users:
                    service: crm
                    id-pattern: 'users-\\d+'
                    get: /users/{id}
                    find: {id: "/users?ids={keys}", team: "/members?team={keys}"}
                    references: {squad: {from: team, to: teams}}
                    includes: {lines: /users/this/lines}
                    cache: {ttl: 1h, on-write: %s}
                  cards: {service: crm, id-pattern: 'cards-\\d+', find: {id: "/cards?ids={keys}"}, view-of: users, cache: {ttl: 1h}}
                  lines:
                    service: crm
                    type: Line
                    id: [order, number]
                    get: /lines/{key1}/{key2}
                    find: {"number,order": "/line/{key1}/of/{key2}"}
                    cache: {ttl: 1h, on-write: entity}
                  teams:
                    service: bank
                    get: /teams/{id}
                    references: {line: {from: [order, number], to: lines}}
                routes:
                  - {path: /rows, service: bank, plugins: [embed]}
                  - {path: /teams/*, returns: teams, plugins: [expand]}
                  - {path: /lines/*, returns: lines}
                  - {path: /v2/users/*, strip-prefix: /v2, returns: users}
                  - {path: /users/*, returns: users, plugins: [inclusion]}
                """.formatted(top, onWrite));
        embed(ALL, BOB).expect(200);
    }

    /** Embeds keys for Bob, and returns those that were not in the cache. */
    private List<String> fetched(String keys) {
        crm.forget();
        embed(keys, BOB).expect(200);
        return crm.calls().stream().flatMap(seen -> seen.keys("ids").stream()).toList();
    }

    @Test
    void onlyAWriteThatWasRefusedWith401403Or405InvalidatesNothing() {
        serveUsers("resource", "");
        for (String body : List.of("{}", COMPOUND)) {
            for (int status : List.of(401, 403, 405, 400, 404, 500)) {
                crm.on("POST", "/users", seen -> seen.reply(status, "{}"));
                client.send("POST", "/users", body, ALICE);
                assertThat(crm.lines()).contains("POST /users");
                assertThat(fetched(ALL))
                        .as("%d to %s", status, body)
                        .hasSize(List.of(401, 403, 405).contains(status) ? 0 : 3);
            }
        }
    }

    @Test
    void aWriteInvalidatesTheEntityThatTheServiceIsAskedToChange() {
        serveUsers("entity", "");
        crm.on("PUT", "/*", seen -> seen.reply(500, "{}")).on("POST", "/*", Seen::drop);

        client.send("PUT", "/v2/users/users-2?notify=1", "{}", ALICE).expect(500);
        assertThat(fetched(ALL)).containsExactly("users-2");
        client.send("POST", "/users", "{}", ALICE).expect(502);
        assertThat(fetched(ALL)).isEmpty();
        client.send("PUT", "/users/me", "{}", ALICE).expect(500);
        assertThat(fetched(ALL)).hasSize(3);
    }

    @ParameterizedTest
    @CsvSource({"PUT,/users/users-2", "POST,/users"})
    void listsAndViewsAreInvalidatedToo(String method, String path) {
        serveUsers("entity", "");
        bank.json("/teams/7", "{'id':7}");
        crm.json("/members", "[]").on(method, "/*", seen -> seen.reply(204, ""));
        client.get("/teams/7?expand=users").expect(200, "{'id':7,'users':[]}");
        fetched("cards-1");

        crm.json("/members", "[{'team':7}]");
        client.send(method, path, "{}", ALICE).expect(204);

        client.get("/teams/7?expand=users").expect(200, "{'id':7,'users':[{'team':7}]}");
        assertThat(fetched("cards-1")).containsExactly("cards-1");
    }

    @Test
    void aCompositeIdIsInvalidatedAloneWhateverTheOrderOfItsLookup() {
        serveUsers("entity", "");
        bank.json("/teams", "[{'order':'A','number':1},{'order':'A','number':2}]");
        crm.json("/line/*", "[{}]").on("PUT", "/*", seen -> seen.reply(204, ""));
        client.get("/teams?expand=line").expect(200);

        client.send("PUT", "/lines/A/2", "{}").expect(204);
        crm.forget();
        client.get("/teams?expand=line").expect(200);

        assertThat(crm.lines()).containsExactly("GET /line/2/of/A");
    }

    @Test
    void onlyTheWrittenEntityOfALoadInFlightIsDiscarded() {
        serveUsers("entity", "");
        crm.forget();
        crm.hold("GET", "/users").on("PUT", "/*", seen -> seen.reply(204, ""));
        CompletableFuture<Response> early = start("users-4,users-5", BOB);
        Seen inFlight = crm.await(1);
        client.send("PUT", "/users/users-4", "{}", ALICE).expect(204);
        found(inFlight);
        early.join().expect(200);

        crm.on("GET", "/users", RefsRig::found);
        assertThat(fetched("users-4,users-5")).containsExactly("users-4");
    }

    @Test
    void aCompoundWriteInvalidatesItsRootAlone() {
        serveUsers("entity", "");
        crm.json("/users/users-2", "{'id':'users-2','name':'Old'}")
                .on("PATCH", "/*", seen -> seen.reply(200, "{\"id\":\"users-2\"}"))
                .on("POST", "/*", seen -> seen.reply(201, "{\"order\":1,\"number\":1}", "Location", "/lines/1/1"));

        client.send("PATCH", "/users/users-2", COMPOUND, ALICE).expect(200);

        assertThat(crm.lines()).contains("POST /users/users-2/lines");
        assertThat(fetched(ALL)).containsExactly("users-2");
    }

    @Test
    void aPostedPurgeInvalidatesTheIdsAtItsPath() {
        serveUsers("resource", "");
        rig.admin()
                .send("POST", "/cache/users", "{'ids':['users-1',null,'users-3']}")
                .expect(204);
        assertThat(fetched(ALL)).containsExactly("users-1", "users-3");

        rig.admin()
                .send(
                        "POST",
                        "/cache/users?keys=events.id",
                        "{'note':'100% & more','events':[{},{'id':'users-2'}]}",
                        "Content-Type",
                        "application/x-www-form-urlencoded")
                .expect(204);
        assertThat(fetched(ALL)).containsExactly("users-2");
    }

    @Test
    void aPurgeThatCannotBeReadSaysWhyAndInvalidatesNothing() {
        serveUsers("resource", "");
        assertThat(purge("", "{'ids':[]}", 400)).contains("no ids at 'ids'");
        assertThat(purge("?keys=id", "{'id':{}}", 400)).contains("no ids at 'id'");
        assertThat(purge("", "{'ids':[", 400)).contains("not JSON");
        assertThat(purge("", null, 400)).contains("not JSON");
        assertThat(purge("?keys=", "{'':1}", 400)).contains("'keys' must be a path");
        assertThat(purge("", "{'ids':['users-1']}" + " ".repeat(4 << 20), 413)).contains("4 MB");
        rig.admin().send("POST", "/cache/nobody", "{'ids':[1]}").expect(404);
        assertThat(fetched(ALL)).isEmpty();
    }

    private String purge(String query, String body, int status) {
        return rig.admin()
                .send("POST", "/cache/users" + query, body)
                .expect(status)
                .text();
    }

    @Test
    void aPurgeTokenThatEqualsTheAdminTokenIsRefused() {
        assertThatThrownBy(() -> serveUsers("resource", "admin-token: hunter2\npurge-token: hunter2"))
                .hasMessageContaining("'purge-token' equals 'admin-token'")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void thePurgeTokenOpensTheCacheCallsAndNothingElse() {
        serveUsers("resource", "admin-token: operator\npurge-token: purger");
        for (String call : List.of("POST /cache/users", "DELETE /cache/users", "DELETE /cache/users/users-1")) {
            String[] parts = call.split(" ");
            rig.admin().send(parts[0], parts[1], "{'ids':[1]}", PURGER).expect(204);
            rig.admin()
                    .send(parts[0], parts[1], "{'ids':[1]}", "Authorization", "Bearer operator")
                    .expect(204);
            rig.admin().send(parts[0], parts[1], "{'ids':[1]}", ALICE).expect(401);
        }
        for (String path : List.of("/reload", "/cache/../reload", "/cache/%2e%2e/reload", "/console/requests")) {
            rig.admin().send("POST", path, null, PURGER).expect(401);
        }
    }
}
