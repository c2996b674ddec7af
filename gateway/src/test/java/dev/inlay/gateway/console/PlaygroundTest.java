package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.SelfSigned;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The calls behind the playground. */
class PlaygroundTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Library library = new Library(rig);

    private JsonNode send(String trial, String... headers) {
        return rig.admin()
                .send("POST", "/console/send", trial, headers)
                .expect(200)
                .json();
    }

    @Test
    void aRecordingHoldsOnlyItsOwnRequestsCalls() {
        Client client = rig.serve(Library.FILE);
        library.shelf.hold("GET", "/books/1");
        CompletableFuture<Response> trial =
                rig.admin().start("POST", "/console/send", "{'url': '/books/1?expand=author'}");
        Seen held = library.shelf.await(1);

        client.get("/books/2?expand=author,price").expect(200);
        held.reply(200, "{\"author_id\": 1}");

        JsonNode result = trial.join().expect(200).json();
        assertThat(result.get("calls").findValuesAsText("target")).containsExactly("/books/1", "/authors?ids=1");
        assertThat(result.at("/calls/1/start").asDouble())
                .isGreaterThanOrEqualTo(result.at("/calls/0/end").asDouble());
        assertThat(result.at("/summary/millis").asDouble())
                .isGreaterThanOrEqualTo(result.at("/calls/1/end").asDouble());
        client.send("POST", "/console/send", "{'url': '/books'}").expect(404);
    }

    @Test
    void aTrialIsTheCallerThatItsHeadersSayAndNeverTheOperator() {
        Client client = rig.serve(Library.FILE + "admin-token: operator");
        client.get("/books?expand=author", "Authorization", "Bearer ada").expect(200);
        library.shelf.forget();

        JsonNode nobody = send("{'url': '/books?expand=author'}", "Authorization", "Bearer operator");
        JsonNode ada = send(
                "{'url': '/books?expand=author', 'headers': [['Authorization', 'Bearer ada']]}",
                "Authorization",
                "Bearer operator");

        assertThat(library.shelf.await(1).header("Authorization")).isNull();
        assertThat(nobody.at("/summary/hits").asInt()).isZero();
        assertThat(ada.at("/summary/hits").asInt()).isEqualTo(2);
    }

    @Test
    void noCallGivesASecretOrAServicesAddress() {
        library.shelf.json("/books/1", "{'author_id': 1, 'price_id': 7}", "Set-Cookie", "session=cookie-s3cret");
        rig.serve(Library.FILE.replace("url: \"${SHELF}\"", "url: \"${SHELF}\", forward-query: [session]"));

        JsonNode result = send(
                "{'url': '/books/1?expand=author,price&session=s3cret', 'headers': [['Authorization', 's3cret']]}");

        assertThat(library.till.await(1).toString()).contains(Library.QUERY_SECRET);
        assertThat(library.till.await(1).header("X-Key")).isEqualTo(Library.HEADER_SECRET);
        assertThat(result.get("calls").findValuesAsText("target"))
                .containsOnly("/books/1", "/authors?ids=1", "/prices/7");
        assertThat(result
                        + rig.admin().get("/console/catalog").text()
                        + rig.admin().get("/console/totals").text())
                .doesNotContain("s3cret", library.till.url().substring("http://".length()));
    }

    @Test
    void aKeyThatIsWrittenIntoALookupsUrlIsHiddenToo() {
        rig.serve(Library.FILE.replace("/prices/{id}", "/prices/{id}?api_key=s3cret&full=$1"));

        JsonNode result = send("{'url': '/books/1?expand=price'}");

        assertThat(library.till.await(1).param("api_key")).isEqualTo("s3cret");
        assertThat(result.at("/calls/1/target").asText()).isEqualTo("/prices/7?api_key=(hidden)&full=(hidden)");
        assertThat(result.toString()).doesNotContain("s3cret");
    }

    @Test
    void aWholeUrlOnlyPicksTheRouteByItsHost() {
        Mock elsewhere = rig.mock("ELSEWHERE");
        rig.serve(Library.FILE + "  - {path: /*, host: people.test, service: people}");

        assertThat(send("{'url': 'http://people.test/authors/1#top'}")
                        .at("/answer/body")
                        .asText())
                .contains("Ada");
        assertThat(send("{'url': '" + elsewhere.url() + "/authors/1'}")
                        .at("/answer/status")
                        .asInt())
                .isEqualTo(404);
        assertThat(elsewhere.calls()).isEmpty();
    }

    @Test
    void aWriteIsSentOnceWithItsBodyAsTyped() {
        library.shelf.on("POST", "/books", seen -> seen.reply(201, seen.text()));
        rig.serve(Library.FILE);
        String trial = "{'method': 'POST', 'url': '/books?q=é b', 'body': '[1.10, \\'é\\']'}";

        rig.admin().send("POST", "/console/explain", trial).expect(200);
        JsonNode result = send(trial);

        assertThat(library.shelf.lines()).containsExactly("POST /books?q=%C3%A9%20b");
        assertThat(result.at("/answer/body").asText()).isEqualTo("[1.10, \"é\"]");
    }

    @Test
    void anAnswerThatIsHugeEndlessOrBrokenIsMarkedAsCut() {
        library.shelf.on("GET", "/books/huge", seen -> seen.reply(200, "x".repeat(3_000_000)));
        library.shelf.on(
                "GET",
                "/books/endless",
                seen -> seen.request()
                        .response()
                        .setChunked(true)
                        .putHeader("Content-Type", "text/event-stream")
                        .write("data: 1\n\n"));
        library.shelf.on(
                "GET",
                "/books/broken",
                seen -> seen.request()
                        .response()
                        .setChunked(true)
                        .write("[1,")
                        .onComplete(sent -> seen.request().connection().close()));
        rig.serve(Library.FILE);

        assertThat(send("{'url': '/books/huge'}").at("/answer/cut").asText()).contains("first megabyte");
        assertThat(send("{'url': '/books/endless'}").at("/answer/cut").asText()).contains("still open");
        assertThat(send("{'url': '/books/broken'}").at("/answer/cut").asText()).contains("broke off");
        Eventually.holds(() -> assertThat(rig.metric("inlay_requests_active")).isZero());
    }

    @Test
    void itWorksWhereTheTrafficPortHasTlsAndServicesAreToldSo() {
        SelfSigned.write(rig.folder(), "inlay.test");
        rig.serve(Library.FILE + "tls: {cert: cert.pem, key: key.pem}");

        assertThat(send("{'url': '/books?expand=author'}").at("/answer/body").asText())
                .contains("Ada");
        assertThat(library.shelf.await(1).header("X-Forwarded-Proto")).isEqualTo("https");
    }

    @Test
    void itIsNoWayAroundClientCertificatesWithoutAToken() {
        SelfSigned.write(rig.folder(), "inlay.test");
        String file = Library.FILE + "tls: {cert: cert.pem, key: key.pem, ca: cert.pem}\n";
        rig.serve(file);

        rig.admin().send("POST", "/console/send", "{'url': '/books'}").expect(403);
        assertThat(library.shelf.calls()).isEmpty();

        rig.serve(file + "admin-token: operator");
        assertThat(send("{'url': '/books'}", "Authorization", "Bearer operator")
                        .at("/answer/status")
                        .asInt())
                .isEqualTo(200);
    }

    @Test
    void aBadTrialIsRefusedWithItsCauseAndCallsNothing() {
        rig.serve(Library.FILE);
        Map<String, String> causes = Map.of(
                "{", "JSON object",
                "", "'url'",
                "{'url': 7}", "'url' must be a string",
                "{'url': ' '}", "path and query",
                "{'url': '/books', 'method': 'CONNECT'}", "'method'",
                "{'url': '/books', 'headers': {'A': 'b'}}", "pairs",
                "{'url': '/books', 'headers': [['A: s3cret', '']]}", "one word",
                "{'url': '/books', 'headers': [['A', 's3cret\\r\\nB: c']]}", "one line",
                "{'url': '/books', 'headers': [['Content-Length', '9']]}", "Content-Length");

        causes.forEach((trial, cause) -> assertThat(rig.admin()
                        .send("POST", "/console/send", trial)
                        .expect(400)
                        .text())
                .contains(cause)
                .doesNotContain("s3cret"));

        rig.admin()
                .send("POST", "/console/send", "{'url': '/books'}", "Content-Type", "text/plain")
                .expect(415);
        assertThat(send("{'url': '/books/%zz'}").at("/answer/status").asInt()).isEqualTo(400);
        assertThat(send("{'url': '/books?" + "x".repeat(20_000) + "'}")
                        .at("/answer/status")
                        .asInt())
                .isEqualTo(414);
        assertThat(library.shelf.calls()).isEmpty();
    }
}
