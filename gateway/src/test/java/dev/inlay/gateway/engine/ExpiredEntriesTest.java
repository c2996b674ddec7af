package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The uses of an expired entry: while it is renewed, at the deadline, and for its {@code ETag}. */
class ExpiredEntriesTest extends RefsRig {
    private static final String RENEWED = "cache: {ttl: 10m, stale-while-revalidate: 10m}";
    private static final Duration PAST_TTL = Duration.ofMinutes(10).plusSeconds(1);

    private void expire(String keys) {
        embed(keys, ALICE).expect(200);
        rig.clock.skip(PAST_TTL);
        crm.forget();
    }

    private String staleHeader(String keys) {
        return embed(keys, ALICE).expect(200).header("Inlay-Stale");
    }

    private List<String> conditions() {
        return crm.calls().stream().map(seen -> seen.header("If-None-Match")).toList();
    }

    /** Responds with the tag v1, and with a 304 to a request that has it. */
    private void serveTagged(String... notModifiedHeaders) {
        crm.on("GET", "/users", seen -> {
            if ("\"v1\"".equals(seen.header("If-None-Match"))) {
                seen.reply(304, "", notModifiedHeaders);
            } else {
                found(seen, "ETag", "\"v1\"", "Cache-Control", "max-age=600");
            }
        });
    }

    @Test
    void anExpiredEntryIsServedAtOnceWhileOneCallRenewsIt() {
        serve("", "", RENEWED);
        expire("users-1");
        crm.hold("GET", "/users");

        assertThat(List.of(staleHeader("users-1"), staleHeader("users-1"))).containsOnly("users");
        Seen renewal = crm.await(1);
        assertThat(renewal.header("Authorization")).isEqualTo("Bearer alice");
        found(renewal);

        Eventually.holds(() -> assertThat(staleHeader("users-1")).isNull());
        assertThat(crm.calls()).hasSize(1);
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isZero());
    }

    @Test
    void aRenewalTakesNothingFromTheRequestsOwnCalls() {
        serve("max-calls: 1", "", RENEWED);
        expire("users-1");
        assertThat(embed("users-1,notes-1", ALICE).expect(200).header("Server-Timing"))
                .contains("calls=1");
        crm.await(2);
    }

    @Test
    void aRenewalThatFailsOrRunsPastTheDeadlineIsTriedAgain() {
        serve("deadline: 1m", "", RENEWED);
        expire("users-1");
        crm.hold("GET", "/users");
        staleHeader("users-1");
        crm.await(1).reply(503, "{}");
        Eventually.holds(() -> {
            assertThat(staleHeader("users-1")).isEqualTo("users");
            assertThat(crm.calls()).hasSize(2);
        });

        rig.clock.skip(Duration.ofMinutes(1));

        Eventually.holds(() -> assertThat(crm.await(2).isAbandoned()).isTrue());
        assertThat(staleHeader("users-1")).isEqualTo("users");
        crm.await(3);
    }

    @ParameterizedTest
    @CsvSource({"401,{},401", "403,{},403", "200,[],404"})
    void aRenewalThatIsRefusedOrFindsNothingRemovesTheEntry(int status, String body, int then) {
        serve("", "", RENEWED);
        expire("users-1");
        crm.on("GET", "/users", seen -> seen.reply(status, body));
        assertThat(staleHeader("users-1")).isEqualTo("users");
        Eventually.holds(() -> embed("users-1", ALICE).expect(then));
    }

    @Test
    void noEntryIsServedThatIsTooOldOrInvalidatedOrMustBeRevalidated() {
        serve("", "", RENEWED);
        expire("users-1");
        rig.clock.skip(PAST_TTL);
        assertThat(staleHeader("users-1")).isNull();

        expire("users-2");
        rig.admin().send("DELETE", "/cache/users/users-2", null).expect(204);
        assertThat(staleHeader("users-2")).isNull();

        crm.on("GET", "/users", seen -> found(seen, "Cache-Control", "must-revalidate", "ETag", "\"v1\""));
        expire("users-3");
        assertThat(staleHeader("users-3")).isNull();
    }

    @Test
    void neitherAnETagNorRenewalLetsAnEntryStandInForAnOutage() {
        serve("", "", "cache: {ttl: 10m, stale-if-error: 5s}");
        serveTagged();
        expire("users-1");
        rig.clock.skip(Duration.ofSeconds(5));
        crm.on("GET", "/users", seen -> seen.reply(503, "{}"));
        embed("users-1", ALICE).expect(502);
    }

    @ParameterizedTest
    @CsvSource({"users-0,200", "users-777,504"})
    void keysThatStillWaitAtTheDeadlineGetTheirStaleEntries(String further, int status) {
        serve(
                "deadline: 1m",
                "max-in-flight: 2",
                "cache: {ttl: 10m, stale-if-error: 1h}, find: {id: {url: '/users?ids={keys}', max-keys: 5}}");
        String keys = IntStream.range(0, 50).mapToObj(n -> "users-" + n).collect(Collectors.joining(","));
        expire(keys);
        crm.hold("GET", "/users");
        CompletableFuture<Response> late = start(keys + "," + further, ALICE);
        crm.await(2);

        rig.clock.skip(Duration.ofMinutes(1));

        assertThat(late.join().expect(status).header("Inlay-Stale")).isEqualTo(status == 200 ? "users" : null);
    }

    @Test
    void theLevelsBelowAStaleEntryAreServedFromTheCacheAfterTheDeadline() {
        serve("deadline: 1m", "", "cache: {ttl: 10m, stale-if-error: 1h}");
        crm.on(
                "GET",
                "/users",
                seen -> seen.reply(200, "[{\"id\":\"users-1\",\"boss\":\"users-2\"},{\"id\":\"users-2\"}]"));
        String whole =
                client.get("/rows?embed=refs.boss&refs=users-1").expect(200).text();
        rig.clock.skip(PAST_TTL);
        crm.hold("GET", "/users");
        CompletableFuture<Response> late = client.start("GET", "/rows?embed=refs.boss&refs=users-1", null);
        crm.await(3);

        rig.clock.skip(Duration.ofMinutes(1));

        assertThat(late.join().expect(200).text()).isEqualTo(whole);
    }

    @Test
    void a304RenewsAnEntryUnderItsOldHeadersUnlessItHasNewOnes() {
        serve("", "", "cache: {ttl: 1h}");
        serveTagged();
        expire("users-1");
        assertThat(seenBy(embed("users-1", ALICE), "users-1")).isEqualTo("Bearer alice");
        assertThat(staleHeader("users-1")).isNull();
        assertThat(conditions()).containsExactly("\"v1\"");

        rig.clock.skip(PAST_TTL);
        serveTagged("Cache-Control", "no-store");
        embed("users-1", ALICE).expect(200);
        embed("users-1", ALICE).expect(200);
        assertThat(conditions()).containsExactly("\"v1\"", "\"v1\"", null);
    }

    @Test
    void anETagServesOnlyItsOwnCallerAndItsOwnUrlForAMinute() {
        serve("", "", "cache: {ttl: 1h}");
        serveTagged();
        List.of("users-1", "users-2", "users-3", "users-4").forEach(key -> embed(key, ALICE));
        expire("users-5,users-6");

        embed("users-1", BOB).expect(200);
        embed("users-1,users-2", ALICE).expect(200);
        embed("users-5", ALICE).expect(200);
        rig.admin().send("DELETE", "/cache/users/users-3", null).expect(204);
        embed("users-3", ALICE).expect(200);
        rig.clock.skip(Duration.ofMinutes(1));
        embed("users-4", ALICE).expect(200);

        assertThat(conditions()).hasSize(5).containsOnlyNulls();
    }

    @Test
    void a304ThatShowsAFurtherPageIsNotBelieved() {
        serve("", "", "cache: {ttl: 1h}");
        serveTagged("Link", "</users?page=2>; rel=next");
        expire("users-1");
        embed("users-1", ALICE).expect(200);
        assertThat(conditions()).containsExactly("\"v1\"", null);
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void anETagDoesNotVouchForAnotherUrlThatALookupIsRedirectedTo(boolean redirectedBefore) {
        serve("", "", "cache: {ttl: 10m}");
        // Many services number each entity's versions, so that the tags of two URLs are often equal.
        crm.on("GET", "/*", seen -> {
            boolean unchanged = "\"v1\"".equals(seen.header("If-None-Match"));
            String rows = "[{\"id\":\"users-1\",\"for\":\"" + seen.path() + "\"}]";
            seen.reply(unchanged ? 304 : 200, unchanged ? "" : rows, "ETag", "\"v1\"");
        });
        if (redirectedBefore) {
            crm.on("GET", "/users", seen -> seen.reply(302, "", "Location", "/old"));
        }
        expire("users-1");

        crm.on("GET", "/users", seen -> seen.reply(302, "", "Location", "/new"));

        assertThat(seenBy(embed("users-1", ALICE), "users-1")).isEqualTo("/new");
    }

    @Test
    void theETagOfAFirstPageDoesNotVouchForTheRest() {
        serve("", "", "cache: {ttl: 10m}");
        crm.json("/users", "[{'id':'users-9'}]", "ETag", "\"v1\"", "Link", "</more>; rel=next")
                .json("/more", "[{'id':'users-1'}]", "ETag", "\"v2\"");
        expire("users-1");
        embed("users-1", ALICE).expect(200);
        assertThat(conditions()).hasSize(2).containsOnlyNulls();
    }
}
