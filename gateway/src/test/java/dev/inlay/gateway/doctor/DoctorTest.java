package dev.inlay.gateway.doctor;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.internal.demo.Demo;
import dev.inlay.gateway.internal.doctor.Doctor;
import dev.inlay.gateway.internal.doctor.Report;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.json.Json;
import io.vertx.core.MultiMap;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoctorTest {
    private static final String FILE = """
            services:
              crm:
                url: URL
                items: results
            resources:
              users:
                service: crm
                get: /users/{id}
                find:
                  id: /users?ids={keys}
                cache: {ttl: 30s}
              posts:
                service: crm
                find:
                  user_id: /posts?user_id={keys}
                references:
                  author: {from: user_id, to: users}
            routes:
              - {path: /posts/*, returns: posts, plugins: [expand]}
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private final List<Json> users = rows(30, "{'id':%d,'name':'x'}");
    private final List<Json> posts = rows(6, "{'id':10%d,'user_id':%<d,'tags':[1,2],'far':90%<d,'owner':{'id':1}}");
    private Mock crm;
    private String file = FILE;

    private static List<Json> rows(int count, String pattern) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> Json.parse(pattern.formatted(i).replace('\'', '"')))
                .toList();
    }

    private static String page(Stream<Json> rows, String more) {
        return "{\"results\":" + rows.toList() + more.replace('\'', '"') + "}";
    }

    private void users(Function<Seen, String> body, String... headers) {
        crm.on("GET", "/users", seen -> seen.reply(200, body.apply(seen), headers));
    }

    @BeforeEach
    void soundService() {
        crm = rig.mock("CRM").table("/users", users.toString());
        users(seen -> page(users.stream().filter(seen::selects), ""));
        crm.on("GET", "/posts", seen -> seen.reply(200, page(posts.stream().filter(seen::selects), "")));
    }

    private void edit(String from, String to) {
        assertThat(file).contains(from);
        file = file.replace(from, to);
    }

    private Run doctor(String... arguments) {
        return inlay(Stream.concat(
                        Stream.of("doctor", "-c", rig.configure(file.replace("URL", crm.url()))),
                        Arrays.stream(arguments))
                .toArray());
    }

    /** Asserts a fault at a line, with the change below it. */
    private void faults(int line, String what, String change) {
        assertThat(doctor().exits(1).out())
                .containsPattern("routes.yaml:" + line + ": fault: .*" + Pattern.quote(what) + ".*\n    .*"
                        + Pattern.quote(change));
    }

    @Test
    void aSoundFileHasNoFindingsAndOnlyGetsAreSent() {
        Run run = doctor().exits(0);
        assertThat(run.out())
                .contains("0 faults, 0 warnings, 9 passed", "in " + crm.calls().size() + " calls");
        assertThat(run.err()).contains("[1/2] resource users");
        assertThat(crm.calls()).extracting(Seen::method).containsOnly("GET");
    }

    @Test
    void theDemoIsClean() {
        Demo demo = rig.closing(Demo.start(Map.of("INLAY_LISTEN", "127.0.0.1:0", "INLAY_ADMIN", "127.0.0.1:0")));
        Report report = Doctor.examine(
                Program.ROOT.resolve("routes.yaml"),
                demo.gateway().engine().configuration(),
                new Doctor.Options(MultiMap.caseInsensitiveMultiMap(), Map.of(), Map.of(), 1000),
                progress -> {});
        assertThat(report.text()).contains("0 faults, 0 warnings");
        assertThat(report.isHealthy()).isTrue();
    }

    @Test
    void anIgnoredBatchParameterIsAFault() {
        edit("ids={keys}", "uids={keys}");
        faults(10, "the service ignores that parameter", "use the parameter that the service filters by");
    }

    @Test
    void anIgnoredParameterShowsEvenWhereAllRowsHaveOneKey() {
        crm.json("/posts", "{'results':[{'id':1,'user_id':1},{'id':2,'user_id':1}]}");
        faults(15, "the service ignores that parameter", "use the parameter");
    }

    @Test
    void aPageCapIsFoundThoughItHidesTheKeysThatShowIt() {
        users(seen -> page(users.stream().filter(seen::selects).limit(20), ""));
        faults(10, "left out 21", "set 'max-keys: 20'");
        edit("id: /users?ids={keys}", "id: {url: '/users?ids={keys}', max-keys: 20}");
        doctor().exits(0);
    }

    @Test
    void aRefusalOfLargeBatchesIsMeasured() {
        crm.on(
                "GET",
                "/users",
                seen -> seen.reply(
                        seen.keys("ids").size() > 25 ? 400 : 200,
                        page(users.stream().filter(seen::selects), "")));
        faults(10, "it answers 400", "set 'max-keys: 25'");
    }

    @Test
    void aServiceThatTakesOneKeyIsNoBatch() {
        users(seen -> page(
                users.stream()
                        .filter(user -> seen.param("ids") == null
                                || user.get("id").text().equals(seen.param("ids"))),
                ""));
        faults(10, "when asked alone", "{?NAME*}");
    }

    @Test
    void aCapAmongOneKeysRowsIsAFault() {
        List<Json> many = Json.parse("[{\"id\":1,\"user_id\":1},{\"id\":2,\"user_id\":2},{\"id\":3,\"user_id\":2}]")
                .children();
        crm.on(
                "GET",
                "/posts",
                seen -> seen.reply(200, page(many.stream().filter(seen::selects).limit(2), "")));
        faults(15, "left out rows of 2", "'next'");
    }

    @Test
    void pagesThatTheGatewayWouldNotFollowAreAFault() {
        users(seen -> {
            List<Json> all = users.stream().filter(seen::selects).toList();
            boolean second = seen.param("p") != null;
            String next = second || all.size() <= 20
                    ? ""
                    : ",'links':{'next':'/users?p=2" + (seen.param("ids") == null ? "" : "&ids=" + seen.param("ids"))
                            + "'}";
            return page(all.stream().skip(second ? 20 : 0).limit(20), next);
        });
        faults(10, "goes on at 'links.next'", "set 'next: links.next'");
        edit("items: results", "items: results\n    next: links.next");
        doctor().exits(0);
    }

    @Test
    void aPageParameterThatIsIgnoredIsAFaultAndNoEndlessLoop() {
        edit("items: results", "items: results\n    next: {page: p}");
        faults(5, "the same rows again", "correct 'next'");
    }

    @Test
    void nothingOutsideTheServiceIsCalled() {
        Mock other = rig.mock("OTHER");
        crm.on(
                "GET",
                "/posts",
                seen -> seen.reply(
                        200, page(posts.stream().filter(seen::selects), ",'next':'" + other.url() + "/more'")));
        crm.on("GET", "/users/30", seen -> seen.reply(302, "", "Location", other.url() + "/30"));
        faults(2, "outside the service", "aliases");
        faults(8, "redirected a lookup to a place outside", "");
        assertThat(other.calls()).isEmpty();
    }

    @Test
    void aWrongEnvelopeIsReportedOnceWhereItIsSet() {
        edit("items: results", "items: data");
        faults(4, "no list at 'data'", "set 'items: results'");
        assertThat(doctor().out()).contains("\n1 fault,");
    }

    @Test
    void aWrappedEntityNeedsItem() {
        crm.json("/users/30", "{'data':{'id':30}}");
        faults(8, "has its entity at 'data'", "set 'item: data'");
    }

    @Test
    void aWrongIdNamesTheRightOne() {
        users(seen -> page(users.stream().filter(seen::selects), "").replace("\"id\"", "\"user_key\""));
        faults(6, "has an id at [id]", "set 'id: user_key'");
    }

    @Test
    void anIdPatternMustMatchRealIdsAndTakeNoOthers() {
        edit("cache: {ttl: 30s}", "id-pattern: 'U\\d'");
        faults(11, "30 of 30 real IDs", "a pattern matches only strings");
        List<Json> named = rows(12, "{'id':'U%d'}");
        crm.table("/users", named.toString()).json("/posts", "{'results':[{'id':'U5','user_id':'U1'}]}");
        faults(11, "such as \"U10\"", "widen 'id-pattern'");
        assertThat(doctor().out()).contains(":11: warning: \"U5\" is an ID of 'posts'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            far    | leads nowhere       | correct 'from', 'to' or 'key'
            userId | has 'userId'        | write 'user_id'
            tags   | holds several keys  | set 'many: true'
            owner  | holds objects       | set 'from: owner.id'
            """)
    void aReferenceMustLeadSomewhere(String from, String what, String change) {
        edit("from: user_id", "from: " + from);
        faults(17, what, change);
    }

    @Test
    void aLinkMustLeadSomewhereAndSayIfItIsAList() {
        edit("routes:", "    links:\n      fans: {to: users, url: '/posts/{id}/fans'}\nroutes:");
        posts.forEach(post -> crm.on("GET", "/posts/" + post.get("id") + "/fans", seen -> seen.reply(404, "{}")));
        faults(19, "leads nowhere", "correct its 'url'");
        crm.json("/posts/101/fans", "{'results':[{'id':1},{'id':2}]}");
        faults(19, "gave 2 rows", "set 'many: true'");
        edit("fans'}", "fans', many: true}");
        doctor().exits(0);
    }

    @ParameterizedTest
    @CsvSource({
        "no-store, caller, 1, fault",
        "no-cache, caller, 1, fault",
        "max-age=0, caller, 1, fault",
        "private, shared, 1, fault",
        "max-age=5, caller, 0, warning"
    })
    void answersThatTheCacheMayNotKeepAreFound(String header, String scope, int code, String kind) {
        users(seen -> page(users.stream().filter(seen::selects), ""), "Cache-Control", header);
        edit("ttl: 30s", "ttl: 30s, scope: " + scope);
        assertThat(doctor().exits(code).out()).contains(":11: " + kind + ": ");
        edit("ttl: 30s", "ttl: 30s, ignore-headers: true");
        doctor().exits(0);
    }

    @Test
    void aServiceThatIsDownIsOneFault() {
        crm.close();
        faults(3, "cannot be reached", "start it");
        assertThat(doctor().out()).contains("1 fault,", "in 1 call\n");
        crm.start();
    }

    @Test
    void credentialsAreSentAndNeverPrintedEvenIfEchoed() {
        edit("items: results", "items: results\n    query: {token: own/s3cret}");
        crm.on(
                "GET",
                "/posts",
                seen -> seen.reply(
                        seen.header("Authorization") == null ? 401 : 200,
                        "{\"results\":[{\"id\":1,\"user_id\":\"" + seen.header("Authorization") + "\\u001b[2J\"}]}"));
        assertThat(doctor().out()).contains("answered 401", "give credentials with -H");
        Run run = doctor("-H", "Authorization: Bearer my+s3cret");
        assertThat(run.out() + run.err()).contains("***").doesNotContain("s3cret", "\u001b");
        assertThat(crm.calls())
                .filteredOn(seen -> seen.path().equals("/users"))
                .allMatch(seen -> "own/s3cret".equals(seen.param("token")));
    }

    @Test
    void aSecretInTheUrlOfALookupOrALinkIsNeverPrinted() {
        edit("/users/{id}", "'/people/{id}?key=${NO_SUCH_KEY:s3cret-a}'");
        edit("    references:", """
                    links:
                      editor: {to: users, url: '/editors/{id}?key=s3cret-b'}
                    references:\
                """);
        crm.on("GET", "/editors/*", seen -> seen.reply(404, "{}"));
        Run run = doctor().exits(1);
        assertThat(run.out()).contains("GET /people/30?key=(hidden) answered", "such as at /editors/101?key=(hidden)");
        assertThat(run.out() + run.err()).doesNotContain("s3cret");
    }

    @Test
    void aCredentialThatLookupsDoNotCarryIsAFault() {
        crm.on("GET", "/users/*", seen -> seen.reply(seen.header("X-Key") == null ? 401 : 200, "{}"));
        assertThat(doctor("-H", "X-Key: s3cret").exits(1).out())
                .contains("set 'forward-headers: [Authorization, Accept-Language, X-Key]'");
    }

    @Test
    void aServiceThatNothingReadsIsReachedWithoutCredentials() {
        Mock other = rig.mock("OTHER");
        edit("resources:", "  other: {url: '" + other.url() + "'}\nresources:");
        doctor("-H", "Authorization: Bearer s3cret").exits(0);
        assertThat(other.lines()).containsExactly("GET /");
        assertThat(other.await(1).header("Authorization")).isNull();
    }

    @Test
    void aRunThatCouldCheckNothingIsNoSuccess() {
        crm.on("GET", "/*", seen -> seen.reply(401, "{}"));
        assertThat(doctor().exits(1).out()).contains("nothing could be checked");
    }

    @Test
    void onlyADeclaredBatchIsPosted() {
        crm.on(
                "POST",
                "/users/search",
                seen -> seen.reply(
                        200,
                        page(
                                users.stream()
                                        .filter(user -> Json.parse(seen.body())
                                                .get("ids")
                                                .children()
                                                .contains(user.get("id"))),
                                "")));
        edit("id: /users?ids={keys}", "id: {url: /users/search, method: POST, body: {ids: '{keys}'}}");
        edit("user_id: /posts?user_id={keys}", "user_id: {url: /posts/one, method: POST, body: {user: '{key}'}}");
        assertThat(doctor().exits(0).out())
                .contains(":15: not checked: 'find' of 'posts' by user_id is a POST and no batch");
        assertThat(crm.lines()).filteredOn(line -> !line.startsWith("GET")).containsOnly("POST /users/search");
    }

    @Test
    void whatCannotBeCheckedSaysWhatToGive() {
        edit("routes:", "  rates: {service: crm, get: '/{route.tenant}/rates/{id}'}\nroutes:");
        crm.json("/acme/rates/EUR", "{'id':'EUR'}");
        assertThat(doctor().exits(0).out()).contains("--var tenant=VALUE");
        assertThat(doctor("--var", "tenant=acme").exits(0).out()).contains("--key rates=ID");
        assertThat(doctor("--var", "tenant=acme", "--key", "rates=EUR").exits(0).out())
                .doesNotContain("rates");
        assertThat(crm.lines()).contains("GET /acme/rates/EUR");
    }

    @Test
    void callsAreBoundedAndABoundIsNoFault() {
        for (int most = 1; most < 8; most++) {
            crm.forget();
            assertThat(doctor("--max-calls", "" + most).out()).contains("raise --max-calls", "0 faults, 0 warnings");
            assertThat(crm.calls()).hasSize(most);
        }
    }

    @Test
    void aKeyThatComesFromAnAnchorIsPointedAtThere() {
        edit("items: results", "<<: *usual");
        file = "x-usual: &usual\n  items: data\n" + file;
        faults(2, "no list at 'data'", "set 'items: results'");
    }
}
