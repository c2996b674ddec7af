package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the metrics and the admin port say of failures, and what they hide. */
class ReportingTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Library library = new Library(rig);

    private JsonNode send(String url) {
        return rig.admin()
                .send("POST", "/console/send", "{'url': '" + url + "'}")
                .expect(200)
                .json();
    }

    private double lookups(String outcome) {
        return rig.metric("inlay_backend_calls_total", "outcome=\"" + outcome + "\"");
    }

    @Test
    void aLookupIsAnErrorWheneverItsResponseCannotBeUsed() {
        Client client = rig.serve(Library.FILE);

        for (String body : List.of("[{", "7", "<html>")) {
            library.people.on("GET", "/authors", seen -> seen.reply(200, body));
            client.get("/books?expand=author");
        }
        library.people.on("GET", "/authors", seen -> seen.reply(404, "{}"));
        client.get("/books?expand=author");
        library.till.on("GET", "/*", seen -> seen.reply(404, "{}"));
        client.get("/books?expand=price");

        assertThat(List.of(lookups("error"), lookups("absent"), lookups("ok"))).containsExactly(4.0, 1.0, 0.0);
    }

    @Test
    void aBatchThatMayRespondWith404IsAbsentAndEachGoodPageIsOk() {
        Client client = rig.serve(
                Library.FILE.replace("\"/authors?ids={keys}\"", "{url: \"/authors?ids={keys}\", on-404: empty}"));
        library.people.on("GET", "/authors", seen -> {
            if (seen.param("page") == null) {
                seen.reply(200, "[{\"id\": 1}]", "Link", "</authors?page=2>; rel=next");
            } else {
                seen.reply(200, "[{");
            }
        });
        client.get("/books?expand=author");
        library.people.on("GET", "/authors", seen -> seen.reply(404, "{}"));
        client.get("/books?expand=author");

        assertThat(List.of(lookups("ok"), lookups("error"), lookups("absent"))).containsOnly(1.0);
    }

    @Test
    void forwardedCallsAreCountedByServiceUntilTheServiceIsRemoved() {
        Client client = rig.serve(Library.FILE);
        client.get("/books").expect(200);
        library.shelf.close();
        client.get("/books").expect(502);

        for (String outcome : List.of("ok", "error")) {
            Eventually.holds(() -> assertThat(rig.metric(
                            "inlay_forwarded_calls_total", "\"shelf\"", "\"forward\"", "\"" + outcome + "\""))
                    .isEqualTo(1));
        }
        assertThat(rig.metric("inlay_backend_calls_total")).isZero();
        rig.configure(Library.FILE.replace("shelf", "stack"));
        rig.admin().send("POST", "/reload", null).expect(200);
        assertThat(rig.admin().get("/metrics").text()).doesNotContain("shelf");
    }

    @Test
    void aForwardedResponseThatMustBeComposedIsAnErrorIfItsJsonIsBroken() {
        library.shelf.on("GET", "/books", seen -> seen.reply(200, "[{"));
        rig.serve(Library.FILE);

        assertThat(send("/books?expand=author").at("/calls/0/outcome").asText()).isEqualTo("error");
        assertThat(send("/books").at("/calls/0/outcome").asText()).isEqualTo("ok");
    }

    @Test
    void aForwardedResponseIsAnErrorIfItReportsAFailureOrCannotBeDecodedButNotForBeingADownload() {
        library.shelf.json("/books/1", "{'fault': 'down'}");
        library.shelf.json("/books/2", "{}", "Content-Encoding", "gzip");
        library.shelf.on("GET", "/books/3", seen -> seen.reply(200, "a,b", "Content-Type", "text/csv"));
        rig.serve(Library.FILE.replace("on-error: omit", "error: fault"));

        assertThat(List.of(1, 2, 3))
                .map(id -> send("/books/" + id + "?expand=author")
                        .at("/calls/0/outcome")
                        .asText())
                .containsExactly("error", "error", "ok");
    }

    @Test
    void aRefusedFileShowsInTheMetricsUntilAGoodOneIsLoaded() {
        rig.serve(Library.FILE);
        double loaded = rig.metric("inlay_config_loaded_timestamp_seconds");

        rig.configure("access-log: stdout\n" + Library.FILE + "listen: 127.0.0.1:1");
        assertThat(rig.admin().send("POST", "/reload", null).expect(400).text())
                .contains("routes.yaml:1: 'access-log'", "routes.yaml:22: 'listen'");
        assertThat(rig.metric("inlay_config_refused")).isEqualTo(1);
        assertThat(rig.metric("inlay_config_loaded_timestamp_seconds")).isEqualTo(loaded);

        rig.configure(Library.FILE);
        rig.admin().send("POST", "/reload", null).expect(200);
        assertThat(rig.metric("inlay_config_refused")).isZero();
        assertThat(rig.metric("inlay_config_loaded_timestamp_seconds")).isGreaterThan(loaded);
    }

    @Test
    void onlyRoutesThatShareAPathOnDifferentHostsHaveTheirHostsInTheirLabel() {
        rig.serve("""
                services: {shelf: {url: "${SHELF}"}}
                routes:
                  - {path: /a, host: [y.test, x.test], service: shelf}
                  - {path: /a, service: shelf}
                  - {path: /b, host: x.test, methods: [GET], service: shelf}
                  - {path: /b, host: x.test, service: shelf}
                """);

        List.of("x.test/a", "/a", "x.test/b").forEach(this::send);

        for (String label : List.of("x.test,y.test/a", "/a", "/b")) {
            assertThat(rig.metric("inlay_requests_total", "route=\"" + label + "\""))
                    .as(label)
                    .isEqualTo(1);
        }
    }

    @Test
    void variablesAndLiteralQueryValuesAreHiddenWhereverATemplateHasThem() {
        rig.set("LONG", "s3cret é/+");
        rig.set("SHORT", "zq");
        rig.set("WHOLE", "/zq/prices/{id}?k=s3cret");
        library.till.on("GET", "/*", seen -> seen.reply(200, "{}"));
        Map<String, String> shown = Map.of(
                "/bot${LONG}/{id}", "/bot(hidden)/7",
                "/t/${SHORT}/prices/{id}", "/t/(hidden)/prices/7",
                "/prices?id={id}&k=${SHORT}", "/prices?id=7&k=(hidden)",
                "/prices?f=${SHORT}:{id}", "/prices?f=(hidden):7",
                "/prices?k=${UNSET:s3cret}{&id}", "/prices?k=(hidden)&id=7",
                "/prices?k=s3cret{&id}", "/prices?k=(hidden)&id=7",
                "/prices/{id}?f=name eq s3cret&x[k]=zq", "/prices/7?f=(hidden)&x[k]=(hidden)",
                "${WHOLE}", "(hidden)7(hidden)");
        rig.serve(Library.FILE);

        shown.forEach((template, target) -> {
            rig.configure(Library.FILE.replace("/prices/{id}", template));
            rig.admin().send("POST", "/reload", null).expect(200);
            JsonNode result = send("/books/1?expand=price&k=mine");
            assertThat(result.get("calls").findValuesAsText("target"))
                    .as(template)
                    .containsExactly("/books/1?k=mine", target);
            assertThat(result.toString()).doesNotContain("s3cret", "zq");
        });
    }

    @Test
    void aSecretOfAnyKeyIsHiddenWhereAServiceRepeatsIt() {
        rig.set("CLIENT_SECRET", "client-s3cret");
        library.shelf.json("/books/1", "{}", "X-Debug", "got client-s3cret");
        rig.serve(Library.FILE.replace(
                "retries: 0",
                "auth: {oauth2: {token-url: '${TILL}/token', client-id: a, client-secret: '${CLIENT_SECRET}'}}"));

        assertThat(send("/books/1").toString()).contains("got (hidden)").doesNotContain("s3cret");
    }

    @Test
    void anUnfinishedWriteShowsNoSecretEvenAfterTheFileHasChanged() {
        library.failWrites(403);
        String file = Library.WRITES.replace("/books/{id}?pass", "/books/one?id={id}&pass");
        rig.serve(file).send("POST", "/books", Library.BOOK_WITH_REVIEW);
        assertThat(library.shelf.await(2).param("pass")).isEqualTo("delete-s3cret");

        for (String served : List.of(file, file.replace("s3cret", "next").replace("code=", "other="))) {
            rig.configure(served);
            rig.admin().send("POST", "/reload", null).expect(200);
            assertThat(rig.admin().get("/transactions").text())
                    .contains("/reviews?code=(hidden)", "/books/one?id=5&pass=(hidden)")
                    .doesNotContain("s3cret");
        }
    }

    @Test
    void aTypedUrlHasAHostOnlyIfItLooksLikeOne() {
        rig.serve("services: {shelf: {url: '${SHELF}'}}\nroutes: [{path: /*, service: shelf}]");

        Map.of(
                        "films/1", "/films/1",
                        "films?a=b:1", "/films?a=b:1",
                        "v1.0/films", "/v1.0/films",
                        "films.json", "/films.json",
                        "localhost:8080/films", "/films",
                        "127.0.0.1/films", "/films",
                        "api.test/films", "/films",
                        "http://api", "/")
                .forEach((typed, target) -> assertThat(rig.admin()
                                .send("POST", "/console/explain", "{'url': '" + typed + "'}")
                                .json()
                                .at("/plan/forward")
                                .asText())
                        .isEqualTo("GET shelf " + target));
    }

    @Test
    void examplesFitTheirRoutesHostPrefixAndParameterAndNoShadowedRouteHasOne() {
        rig.serve(Library.FILE.substring(0, Library.FILE.indexOf("routes:")) + """
                routes:
                  - {path: /books/*, host: b.test, returns: books, plugins: [{embed: {param: with}}]}
                  - {path: /api/*, strip-prefix: /api, returns: books, plugins: [expand]}
                  - {path: /api/old, returns: books, plugins: [expand]}
                  - {path: /writes, methods: [POST], returns: books, plugins: [expand]}
                """);

        List<String> examples = rig.admin()
                .get("/console/catalog")
                .json()
                .get("examples")
                .valueStream()
                .map(JsonNode::asText)
                .toList();

        assertThat(examples)
                .containsExactly("http://b.test/books?with=author_id", "/api/books?expand=author")
                .allSatisfy(
                        url -> assertThat(send(url).at("/answer/body").asText()).contains("Ada"));
    }
}
