package dev.inlay.gateway.upstream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A service's {@code auth}, on the calls of compound writes whose root and children are on that service. */
class AuthOnWritesTest extends AuthRig {
    private static final String NOTE = "{'method':'post','uri':'/accounts/this/notes','attributes':{'text':'Hi'}}";

    @BeforeEach
    void acceptWrites() {
        crm.on("POST", "/*", seen -> seen.reply(201, "{\"id\":1}"))
                .on("PATCH", "/*", AuthRig::found)
                .on("DELETE", "/*", seen -> seen.reply(204, ""));
    }

    private void use(String calls) {
        client = rig.serve("""
                services:
                  crm: {url: "${CRM}", timeout: 99h, auth: {%s, use: [%s]}}
                resources:
                  notes: {service: crm, type: Note}
                  accounts: {service: crm, get: "/accounts/{id}", includes: {notes: /accounts/this/notes}}
                routes:
                  - {path: /accounts/*, returns: accounts, plugins: [inclusion]}
                """.formatted(OAUTH2, calls));
    }

    private Response create(String notes) {
        return client.send(
                "POST",
                "/accounts",
                "{'data':{'attributes':{'name':'Acme'}},'included':{'Note':[" + notes + "]}}",
                "Authorization",
                "Bearer alice",
                "Idempotency-Key",
                "first");
    }

    private List<String> calls() {
        return IntStream.range(0, crm.calls().size())
                .mapToObj(n -> crm.lines().get(n) + " as " + tokens().get(n))
                .toList();
    }

    private static String outcome(Response response) {
        return response.json().get("outcome").asText();
    }

    @ParameterizedTest
    @CsvSource({"lookups, alice, alice", "steps, issued-1, alice", "undos, alice, issued-1"})
    void useSaysWhichCallsCarryTheToken(String use, String child, String undo) {
        use(use);
        crm.on("POST", "/accounts/1/notes", seen -> seen.reply(422, "{}"));

        assertThat(outcome(create(NOTE).expect(422))).isEqualTo("rolled-back");
        assertThat(tokens()).containsExactly("alice", child, undo);
    }

    @Test
    void theRootIsReadWrittenAndLinkedAsTheCaller() {
        use("lookups, steps, undos");

        client.send("PATCH", "/accounts/7", """
                {'data': {'attributes': {'name': 'Acme', 'latest': {'refid': 'new'}}},
                 'included': {'Note': [
                   {'method': 'patch', 'uri': '/accounts/this/notes/5', 'attributes': {'text': 'Old'}},
                   {'method': 'post', 'uri': '/accounts/this/notes', 'refid': 'new', 'attributes': {'text': 'New'}}]}}
                """, ALICE).expect(200);

        assertThat(calls())
                .containsExactly(
                        "GET /accounts/7 as alice",
                        "GET /accounts/7/notes/5 as issued-1",
                        "PATCH /accounts/7 as alice",
                        "PATCH /accounts/7/notes/5 as issued-1",
                        "POST /accounts/7/notes as issued-1",
                        "PATCH /accounts/7 as alice");
    }

    @Test
    void aCallerWhomTheRootRefusesCausesNoCallWithTheToken() {
        use("lookups, steps, undos");
        crm.on("POST", "/accounts", seen -> seen.reply(401, "{}"));

        create(NOTE).expect(401);

        assertThat(calls()).containsExactly("POST /accounts as alice");
    }

    @Test
    void aStepThatGets401TwiceIsA502AndIsNotInDoubt() {
        use("steps");
        crm.on("POST", "/accounts/1/notes", seen -> seen.reply(401, "{}"));

        assertThat(outcome(create(NOTE).expect(502))).isEqualTo("rolled-back");
        assertThat(tokens()).containsExactly("alice", "issued-1", "issued-2", "alice");
    }

    @Test
    void aStepWhoseTokenIsRefusedInvalidatesNothing() {
        client = rig.serve("""
                services:
                  crm: {url: "${CRM}", timeout: 99h, auth: {%s, use: [steps]}}
                resources:
                  notes: {service: crm, type: Note, id-pattern: 'N.', get: "/notes/{id}", cache: {ttl: 1h}}
                  accounts: {service: crm, get: "/accounts/{id}", includes: {notes: /accounts/this/notes}}
                routes:
                  - {path: /accounts/*, returns: accounts, plugins: [inclusion, embed]}
                """.formatted(OAUTH2));
        crm.json("/accounts/7", "{'note':'N1'}")
                .json("/notes/N1", "{'id':'N1'}")
                .on("POST", "/accounts/1/notes", seen -> seen.reply(401, "{}"));
        client.get("/accounts/7?embed=note").expect(200);

        create(NOTE).expect(502);
        client.get("/accounts/7?embed=note").expect(200);

        assertThat(crm.lines()).containsOnlyOnce("GET /notes/N1");
    }

    @Test
    void anUndoWaitsForATokenEndpointThatIsDown() {
        use("steps, undos");
        login.on("POST", "/token", seen -> seen.reply(503, ""));

        assertThat(outcome(create(NOTE).expect(502))).isEqualTo("rollback-pending");

        login.on("POST", "/token", this::issue);
        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofSeconds(1));
            assertThat(calls()).containsExactly("POST /accounts as alice", "DELETE /accounts/1 as issued-1");
        });
    }

    @ParameterizedTest
    @CsvSource({"steps, rollback-failed", "'steps, undos', rolled-back"})
    void a404ToAnUndoProvesNothingIfOnlyTheStepHadTheToken(String use, String outcome) {
        use(use);
        crm.on("POST", "/accounts/1/notes", seen -> seen.reply(seen.text().contains("Hi") ? 201 : 422, "{\"id\":5}"))
                .on("DELETE", "/accounts/1/notes/5", seen -> seen.reply(404, "{}"));

        assertThat(outcome(create(NOTE + "," + NOTE.replace("Hi", "Bye")))).isEqualTo(outcome);
    }

    @Test
    void aTokenThatAStepsErrorRepeatsReachesNeitherTheCallerNorTheJournal() throws IOException {
        use("steps, undos");
        crm.on(
                        "POST",
                        "/accounts/1/notes",
                        seen -> seen.reply(403, "{\"who\":\"" + seen.header("Authorization") + "\"}"))
                .on("DELETE", "/*", seen -> seen.reply(403, "{\"who\":\"" + seen.header("Authorization") + "\"}"));

        assertThat(create(NOTE).text()).contains("[redacted]").doesNotContain("issued-");

        StringBuilder journal = new StringBuilder();
        try (Stream<Path> files = Files.list(rig.folder())) {
            for (Path file :
                    files.filter(each -> each.toString().contains("journal")).toList()) {
                journal.append(Files.readString(file, ISO_8859_1));
            }
        }
        assertThat(journal.toString()).contains("/accounts/1").doesNotContain("issued-", SECRET);
    }
}
