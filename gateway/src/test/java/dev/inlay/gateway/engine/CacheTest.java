package dev.inlay.gateway.engine;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CacheTest extends RefsRig {
    private static final String CACHED = "cache: {ttl: 10m, stale-if-error: 10m}";

    @Test
    void onlyMissingKeysAreFetchedUntilTheyExpire() {
        serve("", "", CACHED);
        embed("users-1");
        assertThat(embed("users-1,users-2").header("Server-Timing")).contains("calls=1 hits=1");
        rig.clock.skip(Duration.ofMinutes(10));
        embed("users-1");
        assertThat(crm.lines())
                .containsExactly("GET /users?ids=users-1", "GET /users?ids=users-2", "GET /users?ids=users-1");
        assertThat(rig.metric("inlay_cache_lookups_total", "hit")).isOne();
    }

    @Test
    void allThatALookupTakesFromARequestKeepsCallersApart() {
        serve("", "forward-query: [region]", CACHED + ", find: {id: '/{route.tenant}/users?ids={keys}'}");
        for (int round = 0; round < 2; round++) {
            for (String target : List.of("/in/a?", "/in/b?", "/in/a?region=eu&")) {
                assertThat(seenBy(client.get(target + "embed=refs&refs=users-1&other=" + round, ALICE), "users-1"))
                        .isEqualTo("Bearer alice");
                assertThat(seenBy(client.get(target + "embed=refs&refs=users-1", BOB), "users-1"))
                        .isEqualTo("Bearer bob");
            }
        }
        assertThat(crm.calls()).hasSize(6);
    }

    @Test
    void aForwardedParameterNeverReplacesTheTemplatesOwn() {
        serve("", "forward-query: [tenant]", "find: {id: '/users?tenant={route.tenant}&ids={keys}'}");
        client.get("/in/a?embed=refs&refs=users-1&tenant=b").expect(200);
        assertThat(crm.lines()).containsExactly("GET /users?tenant=a&ids=users-1");
    }

    @Test
    void aSharedScopeSendsNoCredentials() {
        serve("", "", "cache: {ttl: 10m, scope: shared}");
        assertThat(List.of(seenBy(embed("users-1", ALICE), "users-1"), seenBy(embed("users-1", BOB), "users-1")))
                .containsOnly("null");
        assertThat(crm.calls()).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "no-store,,2",
        "no-cache,,2",
        "max-age=60,,2",
        "private,,1",
        "private,scope: shared,2",
        "no-store,ignore-headers: true,1"
    })
    void theServicesHeadersDecideWhatIsKept(String header, String option, int calls) {
        serve("", "", "cache: {ttl: 10m, " + requireNonNullElse(option, "") + "}");
        crm.on("GET", "/users", seen -> found(seen, "Cache-Control", header));
        embed("users-1").expect(200);
        rig.clock.skip(Duration.ofMinutes(1));
        embed("users-1").expect(200);
        assertThat(crm.calls()).hasSize(calls);
    }

    @Test
    void aCallIsSharedByOneCallerAloneAndOutlivesTheRequestThatBeganIt() {
        serve("", "", CACHED);
        crm.hold("GET", "/*");
        Wire first = client.connect().get("/rows?embed=refs&refs=users-1,notes-1", "Authorization: Bearer alice");
        crm.await(2);
        CompletableFuture<Response> second = start("users-1,users-2", ALICE);
        assertThat(crm.await(3).keys("ids")).containsExactly("users-2");
        CompletableFuture<Response> other = start("users-1", BOB);
        crm.await(4);
        first.close();
        Eventually.holds(() -> assertThat(crm.calls())
                .filteredOn(Seen::isAbandoned)
                .extracting(Seen::path)
                .containsExactly("/notes/notes-1"));
        crm.calls().stream().filter(seen -> !seen.isAbandoned()).forEach(RefsRig::found);
        assertThat(seenBy(second.join(), "users-1")).isEqualTo("Bearer alice");
        assertThat(seenBy(other.join(), "users-1")).isEqualTo("Bearer bob");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/users/1", "/staff/1"})
    void aWriteDropsEntriesAndLoadsInFlightHoweverItEnds(String written) {
        serve("", "", CACHED);
        embed("users-1", BOB);
        crm.hold("GET", "/users").on("PATCH", "/*", Seen::drop);
        CompletableFuture<Response> early = start("users-2", BOB);
        Seen inFlight = crm.await(2);
        client.send("PATCH", written, "{}", ALICE).expect(502);
        found(inFlight);
        early.join().expect(200);
        crm.on("GET", "/users", RefsRig::found);
        embed("users-1,users-2", BOB);
        assertThat(crm.await(4).keys("ids")).containsExactly("users-1", "users-2");
    }

    @Test
    void aWriteWhoseCallerLeftDropsEntriesWhenItEnds() {
        serve("", "", CACHED);
        crm.hold("DELETE", "/*");
        Wire writer = client.connect().send("DELETE /users/1 HTTP/1.1\r\nHost: a\r\n\r\n");
        Seen write = crm.await(1);
        writer.close();
        Eventually.holds(
                () -> assertThat(rig.metric("inlay_requests_total", "499")).isOne());
        embed("users-1");
        write.reply(204, "");
        Eventually.holds(
                () -> assertThat(embed("users-1").header("Server-Timing")).contains("calls=1"));
    }

    @Test
    void anExpiredEntryStandsInForAnOutageButNotForLongAndNotOnceItWasRefused() {
        serve("", "", CACHED);
        embed("users-1,users-2");
        rig.clock.skip(Duration.ofMinutes(11));
        crm.on("GET", "/users", seen -> seen.reply(403, "{}"));
        embed("users-2").expect(403);
        crm.on("GET", "/users", seen -> seen.reply(503, "{}"));
        assertThat(embed("users-1").expect(200).header("Inlay-Stale")).isEqualTo("users");
        embed("users-2").expect(502);
        rig.clock.skip(Duration.ofMinutes(10));
        embed("users-1").expect(502);
    }

    @Test
    void anAbsentEntityIsNeverKept() {
        serve("", "", CACHED);
        crm.json("/users", "[]");
        embed("users-1").expect(404);
        crm.on("GET", "/users", RefsRig::found);
        embed("users-1").expect(200);
    }

    @Test
    void purgingAnIdKeepsMostOthersAndPurgingAResourceNone() {
        serve("", "", CACHED);
        String all = IntStream.range(0, 50).mapToObj(n -> "users-" + n).collect(Collectors.joining(","));
        embed(all, ALICE);
        rig.admin().send("DELETE", "/cache/users/users-7", null).expect(204);
        embed(all, ALICE);
        assertThat(crm.await(2).keys("ids")).contains("users-7").hasSizeLessThan(10);
        rig.admin().send("DELETE", "/cache/users", null).expect(204);
        embed(all, ALICE);
        assertThat(crm.await(3).keys("ids")).hasSize(50);
    }

    @Test
    void aReloadKeepsAnEntryOnlyIfItWouldBeFetchedTheSameWay() {
        serve("", "", CACHED);
        embed("users-1");
        rig.configure(file("max-calls: 9", "", CACHED));
        rig.admin().send("POST", "/reload", null).expect(200);
        embed("users-1");
        rig.configure(file("", "", CACHED + ", find: {id: '/v2?ids={keys}'}"));
        rig.admin().send("POST", "/reload", null).expect(200);
        embed("users-1");
        assertThat(crm.calls()).extracting(Seen::path).containsExactly("/users", "/v2");
    }
}
