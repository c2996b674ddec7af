package dev.inlay.gateway.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A service's {@code auth}, on lookups. */
class AuthTest extends AuthRig {
    private static void refuse(Seen seen) {
        seen.reply(401, "{\"error\":\"bad " + seen.header("Authorization") + "\"}", "WWW-Authenticate", "Bearer");
    }

    @Test
    void concurrentLookupsWaitForOneFetchAndCarryItsTokenInPlaceOfTheCallers() {
        serve(OAUTH2);
        login.hold("POST", "/token");
        List<CompletableFuture<Response>> waiting =
                Stream.generate(this::start).limit(8).toList();
        bank.await(8);

        issue(login.await(1));

        assertThat(waiting)
                .allSatisfy(response -> assertThat(response.join().expect(200).header("Cache-Control"))
                        .contains("private"));
        assertThat(tokens()).hasSize(8).containsOnly("issued-1");
        assertThat(login.calls()).singleElement().extracting(Seen::text).isEqualTo("grant_type=client_credentials");
    }

    @Test
    void aTokenNearItsEndIsRenewedWhileLookupsGoOnAndAnExpiredOneIsNeverSent() {
        serve(OAUTH2);
        nextToken();
        login.hold("POST", "/token");
        rig.clock.skip(Duration.ofMinutes(46));

        assertThat(nextToken()).isEqualTo("issued-1");
        issue(login.await(2));
        Eventually.holds(() -> assertThat(nextToken()).isEqualTo("issued-2"));

        login.on("POST", "/token", this::issue);
        rig.clock.skip(Duration.ofMinutes(55));
        assertThat(nextToken()).isEqualTo("issued-3");
    }

    @Test
    void aFailedRenewalLeavesTheTokenInUseUntilItExpires() {
        serve(OAUTH2);
        nextToken();
        login.on("POST", "/token", seen -> seen.reply(503, ""));

        rig.clock.skip(Duration.ofMinutes(46));
        nextToken();
        login.await(2);
        assertThat(nextToken()).isEqualTo("issued-1");

        rig.clock.skip(Duration.ofMinutes(14));
        embed().expect(502);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {",\"expires_in\":\"60\"|1", ",\"expires_in\":60.0|1", "|5"})
    void aLifetimeMayBeTextOrMissing(String member, int minutes) {
        login.on(
                "POST",
                "/token",
                seen -> seen.reply(
                        200,
                        "{\"access_token\":\"t" + login.calls().size() + "\"" + (member == null ? "" : member) + "}"));
        serve(OAUTH2);

        assertThat(List.of(nextToken(), nextToken())).containsOnly("t1");
        rig.clock.skip(Duration.ofMinutes(minutes));
        assertThat(nextToken()).isEqualTo("t2");
    }

    @Test
    void callsThatGet401ForOneTokenShareOneRenewalAndTryOnceMore() {
        serve(OAUTH2);
        crm.hold("GET", "/*");
        List<CompletableFuture<Response>> waiting =
                Stream.generate(this::start).limit(3).toList();
        crm.await(3);
        crm.on("GET", "/*", AuthRig::found);

        crm.calls().forEach(AuthTest::refuse);

        assertThat(waiting).allSatisfy(response -> response.join().expect(200));
        assertThat(tokens().subList(3, 6)).containsOnly("issued-2");
        assertThat(login.calls()).hasSize(2);
    }

    @Test
    void aSecond401IsA502AndCannotFloodTheProvider() {
        serve(OAUTH2);
        crm.on("GET", "/*", AuthTest::refuse);

        Response refused = embed().expect(502);
        assertThat(refused.text()).contains("401").doesNotContain("issued-");
        assertThat(refused.header("WWW-Authenticate")).isNull();
        assertThat(tokens()).containsExactly("issued-1", "issued-2");

        long start = rig.clock.nanos();
        Stream.generate(this::embed).limit(40).forEach(response -> response.expect(502));
        long windows = 2 + Duration.ofNanos(rig.clock.nanos() - start).toSeconds() / 10;
        assertThat(login.calls()).hasSizeLessThanOrEqualTo((int) (1 + 10 * windows));
    }

    @Test
    void a401IsA502OnlyWhereTheAuthorizationWasTheGatewaysOwn() {
        crm.on("GET", "/*", AuthTest::refuse);

        client = rig.serve(file("headers: {authorization: Bearer fixed}"));
        assertThat(embed().expect(502).text()).doesNotContain("fixed");
        client = rig.serve(file("headers: {X-Version: '2'}"));
        embed().expect(401);
        serve(OAUTH2 + ", use: undos");
        embed().expect(401);

        assertThat(tokens()).containsExactly("fixed", "alice", "alice");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "401|{\"error\":\"invalid_client\",\"error_description\":\"s3cret\"}|answered 401 (invalid_client)",
                "500|{\"error\":\"s3cret\"}|answered 500",
                "302|s3cret|answered 302",
                "200|<html>s3cret</html>|no usable 'access_token'",
                "200|{\"access_token\":\"s3cret\\r\\nX-Admin: 1\"}|no usable 'access_token'",
                "200|{\"access_token\":\"s3cret\",\"token_type\":\"DPoP\"}|is not Bearer"
            })
    void aTokenEndpointThatFailsIsA502ThatShowsNoSecretAndOpensNoBreaker(int status, String body, String cause) {
        serve(OAUTH2);
        login.on("POST", "/token", seen -> seen.reply(status, body, "Location", crm.url()));

        assertThat(embed().expect(502).text()).contains(cause).doesNotContain(SECRET, "127.0.0.1");
        assertThat(crm.calls()).isEmpty();

        login.on("POST", "/token", this::issue);
        embed().expect(200);
    }

    @Test
    void aTokenEndpointThatHangsOrIsGoneIsA502() {
        serve(OAUTH2);
        login.hold("POST", "/token");
        CompletableFuture<Response> waiting = start();
        login.await(1);

        rig.clock.skip(Duration.ofHours(100));
        assertThat(waiting.join().expect(502).text()).contains("no token");

        login.close();
        assertThat(embed().expect(502).text()).contains("cannot be reached").doesNotContain("127.0.0.1");
    }

    @Test
    void aTokenEndpointThatKeepsFailingIsAskedOnceASecond() {
        serve(OAUTH2);
        login.on("POST", "/token", seen -> seen.reply(503, ""));

        long start = rig.clock.nanos();
        Stream.generate(this::embed).limit(30).forEach(response -> response.expect(502));
        long seconds = Duration.ofNanos(rig.clock.nanos() - start).toSeconds();
        assertThat(login.calls()).hasSizeLessThanOrEqualTo((int) (3 + seconds));

        login.on("POST", "/token", this::issue);
        rig.clock.skip(Duration.ofSeconds(1));
        embed().expect(200);
    }

    @Test
    void anErrorThatRepeatsTheTokenIsRelayedWithoutItAndTheConsoleNeverShowsIt() {
        serve(OAUTH2);
        crm.on(
                "GET",
                "/*",
                seen -> seen.reply(
                        403,
                        "{\"error\":\"" + seen.header("Authorization") + " may not\"}",
                        "WWW-Authenticate",
                        seen.header("Authorization")));

        Response refused = embed().expect(403, "{'error':'Bearer [redacted] may not'}");
        String trial = rig.admin()
                .send("POST", "/console/send", "{'url': '/rows?embed=user&id=U0'}")
                .expect(200)
                .text();

        assertThat(refused.header("WWW-Authenticate")).isEqualTo("Bearer [redacted]");
        assertThat(trial).contains("/users/U0").doesNotContain("issued-", SECRET);
    }

    @Test
    void aTokenFileIsReadAgainWhenItsLinkIsSwappedAndAfterA401() throws IOException {
        Path link = Files.createSymbolicLink(rig.folder().resolve("token"), rig.write("first", "\uFEFFfiled-1\r\n"));
        serve("token-file: token");
        assertThat(nextToken()).isEqualTo("filed-1");

        Path next = Files.createSymbolicLink(rig.folder().resolve("next"), rig.write("second", "filed-2"));
        Files.move(next, link, StandardCopyOption.ATOMIC_MOVE);
        rig.clock.skip(Duration.ofSeconds(1));
        assertThat(nextToken()).isEqualTo("filed-2");

        crm.hold("GET", "/*").forget();
        CompletableFuture<Response> waiting = start();
        Seen held = crm.await(1);
        crm.on("GET", "/*", AuthRig::found);
        rig.write("second", "filed-3");
        refuse(held);
        waiting.join().expect(200);
        assertThat(tokens()).containsExactly("filed-2", "filed-3");
    }

    @Test
    void theLastTokenStandsInForAFileThatIsBeingRewritten() {
        rig.write("token", "filed-1");
        serve("token-file: token");
        nextToken();

        rig.write("token", "");
        rig.clock.skip(Duration.ofMinutes(1));

        assertThat(nextToken()).isEqualTo("filed-1");
    }

    @Test
    void proxiedRequestsAndTheirFurtherPagesNeverCarryTheToken() {
        serve(OAUTH2 + ", use: [lookups, steps, undos]");
        crm.json("/users", "[{'id':'U1'}]", "Link", "</users/more>; rel=next").json("/users/more", "[{'id':'U2'}]");

        client.get("/users").expect(200);
        client.get("/users?select=id&order=id.desc", ALICE).expect(200, "[{'id':'U2'},{'id':'U1'}]");

        assertThat(tokens()).containsExactly("null", "alice", "alice");
        assertThat(login.calls()).isEmpty();
    }

    @Test
    void onlyATokenOnLookupsMakesTheServicePrivileged() {
        serve(OAUTH2);
        client.get("/closed?embed=user&id=U1").expect(400);

        serve(OAUTH2 + ", use: [steps, undos]");
        client.get("/closed?embed=user&id=U1", ALICE).expect(200);
        assertThat(tokens()).containsExactly("alice");
    }

    @Test
    void aReloadKeepsTheCacheForANewSecretButNotForOtherRights() {
        serve(OAUTH2);
        for (String auth : List.of(
                OAUTH2,
                OAUTH2.replace(SECRET, "rotated"),
                OAUTH2.replace("client-id", "scope: [read, write], client-id"),
                OAUTH2 + ", use: undos")) {
            rig.configure(file("auth: {" + auth + "}"));
            rig.admin().send("POST", "/reload", null).expect(200);
            client.get("/rows?embed=user&id=U1", ALICE).expect(200);
        }

        assertThat(tokens()).containsExactly("issued-1", "issued-2", "alice");
        assertThat(login.await(2).text()).contains("scope=read+write");
    }

    private Path fileForCommands(String use) {
        return rig.write("routes.yaml", """
                services:
                  crm: {url: "%s", auth: {%s, use: %s}}
                resources:
                  users: {service: crm, get: "/users/{id}", references: {boss: {from: boss_id, to: users}}}
                routes:
                  - {path: /users/*, returns: users, plugins: [expand], allow: [boss]}
                """.formatted(crm.url(), OAUTH2.replace("${LOGIN}", login.url()), use));
    }

    @Test
    void doctorHasOneTokenForProbesAndOneForTheEngineAndExplainFetchesNone() {
        crm.table("/users", "[{'id':1,'boss_id':2},{'id':2,'boss_id':1}]");

        assertThat(Run.inlay("explain", "-c", fileForCommands("lookups"), "/users/1?expand=boss")
                        .exits(0)
                        .out())
                .contains("level 1")
                .doesNotContain(SECRET);
        assertThat(login.calls()).isEmpty();

        assertThat(Run.inlay("doctor", "-c", fileForCommands("lookups"))
                        .exits(0)
                        .out())
                .doesNotContain("issued-", SECRET);
        assertThat(tokens())
                .containsOnly("null", "issued-1", "issued-2")
                .filteredOn("issued-1"::equals)
                .hasSizeGreaterThan(1);
    }

    @ParameterizedTest
    @CsvSource({"lookups", "undos"})
    void doctorPointsAtAuthWhenItGetsNoToken(String use) {
        crm.table("/users", "[{'id':1,'boss_id':2},{'id':2,'boss_id':1}]");
        login.on("POST", "/token", seen -> seen.reply(401, "{\"error\":\"invalid_client\"}"));

        assertThat(Run.inlay("doctor", "-c", fileForCommands(use)).exits(1).out())
                .contains("routes.yaml:2", "invalid_client", "correct 'auth'");
        assertThat(login.calls()).hasSize(1);
    }
}
