package dev.inlay.gateway.doctor;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServingCheckTest {
    private static final String POSTS = "[{'id':1,'user_id':1},{'id':2,'user_id':2}]";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock blog = rig.mock("BLOG");
    private String file = """
            services:
              blog: {url: URL}
            resources:
              users: {service: blog, get: "/users/{id}"}
              posts:
                service: blog
                references:
                  author: {from: user_id, to: users}
            routes:
              - {path: /posts/*, returns: posts, plugins: [expand]}
            """;

    @BeforeEach
    void soundService() {
        blog.table("/users", "[{'id':1},{'id':2}]").table("/posts", POSTS);
    }

    private void edit(String from, String to) {
        assertThat(file).contains(from);
        file = file.replace(from, to);
    }

    private Run doctor(String... arguments) {
        Stream<Object> command = Stream.of("doctor", "-c", rig.configure(file.replace("URL", blog.url())));
        return inlay(Stream.concat(command, Stream.of(arguments)).toArray());
    }

    private static boolean isBehindGateway(Seen seen) {
        return seen.header("X-Forwarded-Host") != null;
    }

    /** Gives users a link to notes that take this many pages, of which only the first has a row. */
    private void notesOfPages(int pages) {
        edit(
                "get: \"/users/{id}\"}",
                "get: \"/users/{id}\", links: {notes: {to: notes, url: \"/notes?u={id}\", many: true}}}");
        edit("routes:", "  notes: {service: blog, items: rows, next: {cursor: at, param: at}}\nroutes:");
        blog.on("GET", "/notes", seen -> {
            int page = seen.param("at") == null ? 1 : Integer.parseInt(seen.param("at"));
            seen.reply(
                    200,
                    "{\"rows\":" + (page == 1 ? "[{\"id\":1}]" : "[]") + ",\"at\":" + (page < pages ? page + 1 : null)
                            + "}");
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [embed, expand]          | expand=author
            {include: {param: with}} | with=author
            [select]                 | select=*,author(*)
            [embed]                  | embed=user_id
            """)
    void anEmbedIsSentOnceInADialectOfItsRoute(String plugins, String query) {
        edit("[expand]", plugins);

        assertThat(doctor().exits(0).err())
                .containsOnlyOnce("through the gateway")
                .contains("GET /posts?" + query);
        assertThat(blog.calls()).filteredOn(ServingCheckTest::isBehindGateway).hasSize(1);
    }

    @Test
    void theTrialIsForwardedAsServingWouldAndLeavesTheFilesPortsAndJournalAlone() throws Exception {
        edit("path: /posts/*", "path: /v2/posts/*, strip-prefix: /v2, host: api.test");
        edit("[expand]", "[expand, inclusion]");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String ports = "listen: 127.0.0.1:" + taken.getLocalPort() + "\n";

            inlay("doctor", "-c", rig.write("own.yaml", ports + file.replace("URL", blog.url())))
                    .exits(0);
        }

        assertThat(blog.calls())
                .filteredOn(ServingCheckTest::isBehindGateway)
                .extracting(seen -> seen.header("X-Forwarded-Host") + seen.header("X-Forwarded-Prefix") + seen.path())
                .containsExactly("api.test/v2/posts");
        assertThat(rig.folder().resolve("inlay-journal.db")).doesNotExist();
    }

    @Test
    void aResponseThatCannotBeComposedOnlyBehindAProxyIsAFault() {
        blog.on(
                "GET",
                "/posts",
                seen -> seen.reply(
                        200,
                        POSTS.replace('\'', '"'),
                        "Cache-Control",
                        isBehindGateway(seen) ? "no-transform" : "private"));

        assertThat(doctor().exits(1).out()).contains("Inlay-Partial: expand=502", "compose: always");
        edit("url: URL", "url: URL, compose: always");
        doctor().exits(0);
    }

    @Test
    void aServiceThatRefusesTheGatewaysHostIsAFault() {
        blog.on("GET", "/posts", seen -> seen.reply(isBehindGateway(seen) ? 400 : 200, POSTS.replace('\'', '"')));

        assertThat(doctor().exits(1).out()).contains("answered 400", "X-Forwarded-*");
    }

    @ParameterizedTest
    @ValueSource(strings = {"fail", "omit"})
    void aLinkThatLeavesTheServiceOnlyBehindAProxyIsAFault(String onError) {
        Mock other = rig.mock("OTHER");
        edit("references:\n      author: {from: user_id,", "links:\n      author: {url: '{+by}',");
        edit("plugins:", "on-error: " + onError + ", plugins:");
        blog.on(
                "GET",
                "/posts",
                seen -> seen.reply(
                        200, "[{\"id\":1,\"by\":\"" + (isBehindGateway(seen) ? other : blog).url() + "/users/1\"}]"));

        assertThat(doctor().exits(1).out()).containsPattern(":8: fault: 'author' cannot be embedded .*502");
        assertThat(other.calls()).isEmpty();
    }

    @Test
    void aListIsReadPastFivePagesAndToReachMaxCallsIsAFaultEvenAtASecondLevel() {
        file = "limits: {max-calls: 30}\n" + file;
        notesOfPages(12);
        doctor().exits(0);
        assertThat(blog.lines()).contains("GET /notes?u=1&at=12");

        edit("max-calls: 30", "max-calls: 20");
        assertThat(doctor().exits(1).out())
                .containsPattern("fault: 'notes' .*expand=author.notes .*max-calls, 20.*\n.*correct 'next'");
    }

    @Test
    void theDefaultBoundOnCallsLetsAnEndlessCursorReachTheDefaultLimit() {
        file = "limits: {deadline: 5m}\n" + file;
        notesOfPages(Integer.MAX_VALUE);

        assertThat(doctor().exits(1).out()).contains("max-calls, 1000");
    }

    @Test
    void theUsersBoundOnCallsHoldsForTrialsAndIsNoFault() {
        notesOfPages(Integer.MAX_VALUE);

        assertThat(doctor("--max-calls", "40").exits(0).out()).contains("raise --max-calls");
        assertThat(blog.calls()).hasSizeBetween(35, 40);
    }

    @Test
    void aRoutesOwnEndlessCursorIsAFaultWhereSelectWouldFollowIt() {
        file = "limits: {max-calls: 20}\n" + file;
        edit("plugins: [expand]", "items: rows, next: {cursor: at, param: at}, plugins: [expand]");
        blog.on(
                "GET",
                "/posts",
                seen -> seen.reply(
                        200,
                        seen.param("at") == null
                                ? "{\"rows\":" + POSTS.replace('\'', '"') + ",\"at\":\"x\"}"
                                : "{\"rows\":[],\"at\":\"x" + seen.param("at") + "\"}"));
        doctor().exits(0);

        edit("[expand]", "[select]");
        assertThat(doctor().exits(1).out()).contains("order=id", "max-calls, 20");
    }

    @Test
    void aFieldThatMatchesAnIdPatternIsSentAndAnAbsentEntityFailsEmbed() {
        edit("get: \"/users/{id}\"", "get: \"/users/{id}\", id-pattern: 'U\\d'");
        edit("returns: posts, plugins: [expand]", "service: blog, plugins: [embed]");
        blog.table("/users", "[{'id':'U1'}]").json("/posts", "[{'id':1,'by':['U1','U2']}]");

        assertThat(doctor().exits(1).out()).contains("embed=by", "on-error: omit");
        edit("plugins:", "on-error: omit, plugins:");
        doctor().exits(0);
    }

    @Test
    void aRouteOfSingleEntitiesIsTriedWithOneThatIsKnown() {
        edit("path: /posts/*", "path: '/posts/{id}'");
        edit("    references:", "    get: /posts/{id}\n    references:");

        assertThat(doctor().exits(0).err()).contains("GET /posts/1?expand=author");
    }

    @Test
    void aRouteWhoseRootIsAnIndexPageIsTriedWithAnEntity() {
        edit("    references:", "    get: /posts/{id}\n    references:");
        blog.json("/posts", "{'version':1}");

        assertThat(doctor("--key", "posts=2").exits(0).err()).contains("GET /posts/2?expand=author");
    }

    @Test
    void aTrialStartsWhereTheRoutesRedirectEnds() {
        blog.on("GET", "/posts", seen -> seen.reply(301, "", "Location", "/posts/all"))
                .json("/posts/all", POSTS);

        assertThat(doctor().exits(0).err()).contains("GET /posts/all?expand=author");
    }

    @Test
    void noTrialSendsWhatAllowForbidsOrAPostForOneKey() {
        edit("plugins:", "allow: [], plugins:");
        assertThat(doctor().exits(0).err()).doesNotContain("through the gateway");

        edit("allow: [], ", "");
        edit("get: \"/users/{id}\"", "get: {url: /user, method: POST, body: {id: '{id}'}}");
        doctor().exits(0);
        assertThat(blog.calls()).extracting(Seen::method).containsOnly("GET");
    }
}
