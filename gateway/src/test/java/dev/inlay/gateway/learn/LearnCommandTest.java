package dev.inlay.gateway.learn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.learn.Learner;
import dev.inlay.gateway.learn.Table.Filter;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import io.vertx.core.MultiMap;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The sources that {@code learn} takes, and what makes it safe to point at production. */
class LearnCommandTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock crm = rig.mock("CRM");
    private final Mock other = rig.mock("OTHER");
    private final Table buyers =
            Table.numbered("/buyers", 4, n -> "'name': 'private" + n + "'").filter("id", Filter.PLURAL);
    private final Table sales = Table.numbered("/sales", 3, n -> "'buyer_id': " + (n + 1));
    private final String buyersUrl = buyers.serve(crm);
    private final String salesUrl = sales.serve(crm);

    @Test
    void anIndexGivesItsListsAndNothingLeadsOutOfTheSourcesOrigins() {
        crm.json(
                        "/",
                        "{'buyers': '%s', 'sales': '/old', 'moved': '/moved', 'about': '/about', 'partners': '%s/partners'}"
                                .formatted(buyersUrl, other.url()))
                .on("GET", "/old", seen -> seen.reply(301, "", "Location", "sales"))
                .on("GET", "/moved", seen -> seen.reply(302, "", "Location", other.url() + "/moved"))
                .json("/about", "{'version': 3}");

        Run run = Run.inlay("learn", "-H", "X-Api-Key: s3cret", crm.url()).exits(0);

        assertThat(other.calls()).isEmpty();
        assertThat(crm.calls())
                .allMatch(seen -> seen.method().equals("GET") && "s3cret".equals(seen.header("X-Api-Key")));
        assertThat(run.err())
                .contains("/partners was skipped", "/moved was skipped", "/about was skipped", "X-Api-Key: $X_API_KEY");
        assertThat(run.out()).contains("forward-headers: [Authorization, Accept-Language, X-Api-Key]");
        assertThat(run.out() + run.err()).doesNotContain("s3cret", "private");
        rig.serve(run.out()).get("/sales/1?select=buyer(name)").expect(200, "{'buyer': {'name': 'private2'}}");
    }

    @Test
    void aQueryThatTheServiceNeedsIsSentAndForwardedButNeverWritten() {
        buyers.guard = seen -> {
            if (seen.param("key") == null) {
                seen.reply(401, "{}");
            }
            return seen.param("key") == null;
        };

        Run run = Run.inlay("learn", buyersUrl + "?key=s3cret", salesUrl).exits(0);

        assertThat(run.out() + run.err()).doesNotContain("s3cret");
        assertThat(rig.serve(run.out())
                        .get("/sales/1?expand=buyer&key=mine")
                        .expect(200)
                        .text())
                .contains("private2");
    }

    @Test
    void aFieldThatIsNamedLikeASecretIsNeverSentAsAKey() {
        String secret = "0b8e3c5a-7d41-4f6e-9a20-5c1d2e3f4a5b";
        crm.json("/hooks", "[{'id': 1, 'device_token': '" + secret + "'}]");
        other.json("/devices", "{'data': [{'id': '11111111-7d41-4f6e-9a20-5c1d2e3f4a5b'}], 'has_more': true}");

        Run.inlay("learn", crm.url() + "/hooks", other.url() + "/devices").exits(0);

        assertThat(other.lines()).isNotEmpty().noneMatch(line -> line.contains(secret));
    }

    @Test
    void a429IsWaitedOutAndTheCallRepeated() throws IOException {
        AtomicInteger refusals = new AtomicInteger();
        buyers.guard = seen -> {
            boolean refused = seen.keys("ids").size() == 2 && refusals.getAndIncrement() < 2;
            if (refused) {
                seen.reply(429, "{}", "Retry-After", refusals.get() == 1 ? "40" : "soon");
            }
            return refused;
        };
        List<Duration> waits = new ArrayList<>();

        Draft draft = new Learner(new Learner.Options(
                        MultiMap.caseInsensitiveMultiMap(), List.of(), 1000, line -> {}, waits::add))
                .learn(List.of(buyersUrl));

        assertThat(waits).containsExactly(Duration.ofSeconds(40), Duration.ofSeconds(2));
        assertThat(draft.text()).contains("/buyers?ids={keys}");
    }

    @Test
    void whereverMaxCallsStopsItTheDraftPassesCheck() {
        crm.json("/", "{'buyers': '/buyers', 'sales': '/sales'}");
        for (int limit = 1; limit < 36; limit += 1 + limit / 6) {
            crm.forget();

            Run run = Run.inlay("learn", "--max-calls", limit, crm.url()).exits(0);

            assertThat(crm.calls()).hasSize(limit);
            assertThat(run.err()).contains("--max-calls");
            Run.inlay("check", "-c", rig.write("short.yaml", run.out())).exits(0);
        }
    }

    @Test
    void aSourceThatCannotBeUsedGetsALastLineWithTheCauseAndNoFile() {
        crm.on("GET", "/page", seen -> seen.reply(200, "<html>", "Content-Type", "text/html"))
                .on("GET", "/locked", seen -> seen.reply(401, "{}"))
                .json("/about", "{'version': 3}");
        Path file = rig.folder().resolve("new.yaml");
        Map<String, String> causes = Map.of(
                crm.url() + "/page",
                "/page: its response is not JSON",
                crm.url() + "/locked?key=s3cret",
                "/locked: it answered 401",
                crm.url() + "/about",
                "/about: its JSON is neither a list",
                buyersUrl.replace("//", "//ann:s3cret@"),
                "give credentials with -H",
                rig.folder() + "/none.har",
                "no such file",
                rig.write("text.har", "hello").toString(),
                "not JSON",
                rig.write("api.json", "{\"openapi\": \"3.1.0\"}").toString(),
                "inlay import",
                rig.write("empty.har", "{\"log\": {\"entries\": []}}").toString(),
                "no GET in it");

        causes.forEach((source, cause) -> {
            Run run = Run.inlay("learn", "-o", file, source).exits(2);
            assertThat(run.err().lines().toList()).last().asString().contains(cause);
            assertThat(run.err()).doesNotContain("s3cret");
            assertThat(file).doesNotExist();
        });
    }

    @Test
    void aFileThatExistsIsKeptAndNoCallIsMade() {
        Path file = rig.write("mine.yaml", "# mine\n");

        Run.inlay("learn", "-o", file, buyersUrl).refuses(2, "mine.yaml exists");

        assertThat(file).hasContent("# mine");
        assertThat(crm.calls()).isEmpty();
    }

    @Test
    void aRecordingProvesWhatItsOwnResponsesShowWithoutACall() {
        Run run = Run.inlay("learn", recording()).exits(0);

        assertThat(crm.calls()).isEmpty();
        assertThat(run.out())
                .contains(
                        "{url: \"/buyers?ids={keys}\", max-keys: 2}",
                        "/buyers/{key}/sales",
                        "{cursor: next_cursor, param: after}")
                .contains("get: \"/shops/{id}\"", "Cookie]", "forward-query: [access_token]")
                .doesNotContain("recorded", "private", "kiosk", "Zq81");
        assertThat(rig.serve(run.out()).get("/sales?expand=buyer").json().findValuesAsText("name"))
                .containsExactly("private2", "private3", "private4");
    }

    @Test
    void probesGoOnlyToTheNamedOriginsAndCarryNothingOfTheRecording() {
        Run run = Run.inlay("learn", "--probe", crm.url(), "-H", "Authorization: given", recording())
                .exits(0);

        assertThat(other.calls()).isEmpty();
        assertThat(crm.calls()).isNotEmpty().allSatisfy(seen -> {
            assertThat(seen.header("Authorization")).isEqualTo("given");
            assertThat(seen + " " + seen.request().headers()).doesNotContain("recorded");
        });
        assertThat(run.out()).contains("id: \"/buyers?ids={keys}\"");
    }

    @Test
    void aLinkThatIsNamedLikeAnActionIsNeverCalled() {
        crm.json("/", "{'notes': '/notes', 'bye': '/sign_out', 'moved': '/moved'}")
                .on("GET", "/moved", seen -> seen.reply(302, "", "Location", "/logout"))
                .json(
                        "/notes",
                        "[{'id': 1, 'a_url': '/notes/1/delete', 'b_url': '/notes/cancel/1', 'c_url': '/notes/1?action=sendMail'}]");

        Run.inlay("learn", crm.url()).exits(0);

        assertThat(crm.lines()).isNotEmpty().noneMatch(line -> line.matches(".*(out|delete|cancel|send).*"));
    }

    @Test
    void anIndexWhoseListsAnswer401SaysSo() {
        crm.json("/", "{'locked': '/locked'}").on("GET", "/locked", seen -> seen.reply(401, "{}"));

        assertThat(Run.inlay("learn", crm.url()).exits(2).err().lines().toList())
                .last()
                .asString()
                .contains("/locked: it answered 401");
    }

    @Test
    void aTokenThatRunsOutDoesNotMakeAListLookWhole() {
        buyers.guard = seen -> {
            boolean refused = crm.calls().size() > 1;
            if (refused) {
                seen.reply(401, "{}");
            }
            return refused;
        };

        Run run = Run.inlay("learn", buyersUrl).exits(0);

        assertThat(run.out()).contains("# next:");
        assertThat(run.err()).contains("answered 401");
    }

    @Test
    void keysInARecordedPathOrAsAMembersNameStayOutOfTheDraft() {
        Map<String, Object> responses = new LinkedHashMap<>();
        responses.put(
                crm.url() + "/rest/api/2/users;jsessionid=Zq81?",
                "[{'id': 1, 'login': 'ada', 'shares': {'bob': {'user_id': 2}}}, {'id': 2, 'login': 'bob', 'shares': {}}]");
        responses.put(crm.url() + "/rest/api/2/users/1?", "{'1': {'id': 1}}");
        responses.put(crm.url() + "/orgs/acme/teams?", "[{'id': 1}]");
        responses.put(crm.url() + "/starred/by/ada?", "[{'id': 1}]");
        responses.replaceAll((url, body) -> body.toString().replace('\'', '"'));

        Run run = Run.inlay("learn", recording(responses)).exits(0);

        assertThat(run.out())
                .contains("path: /rest/api/2/users\n")
                .doesNotContain("Zq81", "acme", "ada", "bob", "item:");
        assertThat(run.err()).contains("/orgs/{key}/teams is no resource", "/starred/by/{key} is no resource");
    }

    @Test
    void aRecordedBodyThatIsCutShortOrMissingGetsAWarning() {
        Map<String, Object> responses = new LinkedHashMap<>();
        responses.put(salesUrl + "?", sales.rows);
        responses.put(other.url() + "/shops?", "[{\"id\": 1}, {\"id");
        responses.put(other.url() + "/shelves?", "");

        assertThat(Run.inlay("learn", recording(responses)).exits(0).err())
                .containsOnlyOnce("lacks the whole body")
                .contains(other.url() + ": the recording lacks the whole body of 2 of its JSON responses");
    }

    @Test
    void aRecordedSearchIsNoRivalOfTheRowsThatItFinds() {
        Map<String, Object> responses = new LinkedHashMap<>();
        responses.put(salesUrl + "?", sales.rows);
        responses.put(buyersUrl + "/search?q=p&", buyers.rows);
        responses.put(buyersUrl + "/2?", buyers.rows.get(1));
        String withoutList = Run.inlay("learn", recording(responses)).exits(0).out();
        responses.put(buyersUrl + "?", buyers.rows);
        String withList = Run.inlay("learn", recording(responses)).exits(0).out();

        for (String draft : List.of(withoutList, withList)) {
            rig.serve(draft).get("/sales?select=buyer(name)&limit=1").expect(200, "[{'buyer': {'name': 'private2'}}]");
        }
    }

    @Test
    void aCredentialThatARecordedRowRepeatsIsNotSent() {
        String session = "0b8e3c5a-7d41-4f6e-9a20-5c1d2e3f4a5b";
        other.json("/devices", "{'data': [{'id': '11111111-7d41-4f6e-9a20-5c1d2e3f4a5b'}], 'has_more': true}");
        Map<String, Object> responses = new LinkedHashMap<>();
        responses.put(
                crm.url() + "/visits?sessionid=" + session + "&",
                "[{\"id\": 1, \"visitor\": \"%s\", \"devices_url\": \"%s/devices?s=%1$s\"}]"
                        .formatted(session, other.url()));

        Run.inlay("learn", recording(responses), other.url() + "/devices").exits(0);

        assertThat(other.lines()).isNotEmpty().noneMatch(line -> line.contains(session));
    }

    private Path recording() {
        Map<String, Object> responses = new LinkedHashMap<>();
        responses.put(salesUrl + "?", sales.rows);
        responses.put(buyersUrl + "?ids=2,3&", buyers.rows.subList(1, 3));
        responses.put(buyersUrl + "/2/sales?", sales.rows.subList(0, 1));
        responses.put(other.url() + "/shops/kiosk?", "{\"id\": \"kiosk\"}");
        responses.put(other.url() + "/shops/kiosk/shelves?", "[{\"id\": 1}]");
        responses.put(other.url() + "/news?", "{\"items\": [{\"id\": 1}], \"next_cursor\": \"Zq81\"}");
        responses.put(other.url() + "/news?after=Zq81&", "{\"items\": [{\"id\": 2}], \"next_cursor\": null}");
        return recording(responses);
    }

    /** It starts with a byte order mark, as Fiddler's files do. */
    private Path recording(Map<String, Object> responses) {
        ObjectNode har = JsonNodeFactory.instance.objectNode();
        ArrayNode entries = har.putObject("log").putArray("entries");
        responses.forEach((url, body) -> {
            ObjectNode entry = entries.addObject();
            ObjectNode request =
                    entry.putObject("request").put("method", "GET").put("url", url + "access_token=recorded");
            request.putArray("headers").addObject().put("name", "Cookie").put("value", "sid=recorded");
            entry.putObject("response")
                    .put("status", 200)
                    .putObject("content")
                    .put("encoding", "base64")
                    .put(
                            "text",
                            Base64.getEncoder().encodeToString(body.toString().getBytes(UTF_8)));
        });
        return rig.write("session.har", "\uFEFF" + har);
    }
}
