package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is sent and what is answered, against services that are scripted call by call. */
class InclusionTest {
    private static final String FILE = """
            services:
              flat: {url: "${FLAT}"}
              wrapped: {url: "${FLAT}/v1", item: data, write-at: data.attributes}
            resources:
              orders:
                service: flat
                get: /orders/{id}
                references:
                  tags: {from: tag_codes, to: tags, key: code, many: true}
                includes:
                  lines: /orders/this/lines
                  tags: {uri: /orders/this/tags, send: /tags/, first: true}
                  files: {uri: /orders/this/files, send: /files, set: order_id}
              lines: {service: flat, type: Line, hide: [cost]}
              tags: {service: flat, type: Tag, find: {code: "/tags?code={keys}"}}
              files: {service: flat, type: File, get: "/files/{id}.json"}
              accounts:
                service: wrapped
                id: attributes.id
                get: /accounts/{id}
                references:
                  holder: {from: attributes.holder.id, to: contacts}
                includes: {contacts: /accounts/this/contacts}
              contacts: {service: wrapped, type: Contact, id: attributes.id, get: "/contacts/{id}"}
            routes:
              - {path: /orders/*, returns: orders, plugins: [inclusion, include]}
              - {path: /accounts/*, returns: accounts, plugins: [inclusion]}
            """;
    private static final String LINE = "{'method':'post','uri':'/orders/this/lines','attributes':{'n':1}}";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock service = rig.mock("FLAT");
    private final Client client = rig.serve(FILE);

    /** Answers a call with each of these bodies in turn. */
    private void inTurn(String path, String... bodies) {
        Iterator<String> next = List.of(bodies).iterator();
        service.on("GET", path, seen -> seen.reply(200, next.next().replace('\'', '"')));
    }

    private static String compound(String attributes, String included) {
        return "{'data':{'attributes':" + attributes + "},'included':" + included + "}";
    }

    private List<String> sent() {
        return service.calls().stream()
                .map(seen -> (seen + " " + seen.text().replace('"', '\'')).strip())
                .toList();
    }

    @Test
    void wrappedServicesGetTheirShapeAndTheLinkGetsTheLatestChecksum() {
        service.script("POST /v1/accounts", 201, "{'data':{'attributes':{'id':'pc:1'},'checksum':'0'}}");
        service.script("POST /v1/accounts/pc:1/contacts", 201, "{'data':{'attributes':{'id':'pc:2'}}}");
        service.script("PATCH /v1/accounts/pc:1", 200, "{'data':{'attributes':{'id':'pc:1','holder':{'id':'pc:2'}}}}");
        client.send(
                        "POST",
                        "/accounts",
                        compound(
                                "{'holder':'new','nick':'new'}",
                                "{'Contact':[{'method':'post','uri':'/accounts/this/contacts','refid':'new','attributes':{'a':1}}]}"))
                .expect(
                        201,
                        "{'data':{'attributes':{'id':'pc:1','holder':{'id':'pc:2'}}},"
                                + "'included':{'Contact':[{'attributes':{'id':'pc:2'}}]}}");
        assertThat(sent())
                .containsExactly(
                        "POST /v1/accounts {'data':{'attributes':{'nick':'new'}}}",
                        "POST /v1/accounts/pc:1/contacts {'data':{'attributes':{'a':1}}}",
                        "PATCH /v1/accounts/pc:1 {'data':{'attributes':{'holder':{'id':'pc:2'}},'checksum':'0'}}");
    }

    @Test
    void valuesKeepTheirBytesAndIdsTheirTypeAndHiddenPathsAreCut() {
        service.script("POST /orders", 201, "{'id':9007199254740993, 'sum':1.10}");
        service.script("POST /files", 201, "{'id':'f'}");
        service.script("POST /orders/9007199254740993/lines", 201, "{'id':1,'cost':2,'big':1e400}");
        Response answer = client.send(
                "POST",
                "/orders",
                compound(
                        "{'sum': 1.10}",
                        "{'File':[{'method':'POST','uri':'/orders/this/files','attributes':{'size':1e400}}],'Line':["
                                + LINE + "]}"));
        assertThat(answer.expect(201).text().replace('"', '\''))
                .isEqualTo(
                        "{'id':9007199254740993, 'sum':1.10,'included':{'File':[{'id':'f'}],'Line':[{'id':1,'big':1e400}]}}");
        assertThat(sent())
                .startsWith("POST /orders {'sum': 1.10}", "POST /files {'size':1e400,'order_id':9007199254740993}");
    }

    @Test
    void linksAreWrittenAsTheirReferenceReadsThemAlsoInArrays() {
        service.script("POST /tags/", 201, "{'id':5,'code':'red'}");
        service.script("POST /orders", 201, "{'id':1}");
        client.send(
                        "POST",
                        "/orders",
                        compound(
                                "{'tag_codes':['old','t',{'refid':'t'}],'extra':{'of':[{'refid':'t'}]}}",
                                "{'Tag':[{'method':'post','uri':'/orders/this/tags','refid':'t','attributes':{}}]}"))
                .expect(201);
        assertThat(sent())
                .containsExactly(
                        "POST /tags/ {}", "POST /orders {'tag_codes':['old','red','red'],'extra':{'of':[{'id':5}]}}");
    }

    @Test
    void aSuccessKeepsTheRootsHeadersAndAReplayLeavesOutItsCookies() {
        service.script(
                "POST /orders",
                201,
                "{'id':1}",
                "Location",
                service.url() + "/orders/1",
                "Set-Cookie",
                "a=1",
                "Set-Cookie",
                "b=2",
                "X-Request-Id",
                "r",
                "ETag",
                "\"1\"",
                "Cache-Control",
                "max-age=60");
        Response first = client.send("POST", "/orders", compound("{}", "{}"), "Idempotency-Key", "k");
        assertThat(first.headers().allValues("Set-Cookie")).containsExactly("a=1", "b=2");
        assertThat(Stream.of("Location", "X-Request-Id", "ETag", "Cache-Control")
                        .map(first::header))
                .containsExactly(client.url() + "/orders/1", "r", null, "no-store");
        Response again = client.send("POST", "/orders", compound("{}", "{}"), "Idempotency-Key", "k");
        assertThat(Stream.of("Location", "Set-Cookie", "Idempotent-Replayed").map(again.expect(201)::header))
                .containsExactly(client.url() + "/orders/1", null, "true");
    }

    @Test
    void aKeyIsReplayedForItsOwnCallerOnly() {
        Services services = new Services(rig);
        rig.set("JOURNAL", "tenants.db");
        Client tenants = rig.serve(Services.FILE);
        String body = compound("{}", "{}").replace('\'', '"');
        List<String> callers = List.of(
                "/a/accounts|Host: one",
                "/b/accounts|Host: one",
                "/a/accounts|Host: two",
                "/a/accounts?api_key=1|Host: one",
                "/a/accounts|Host: one\r\nAuthorization: Bearer ann",
                "/a/accounts|Host: one\r\nCookie: id=ann",
                "/a/accounts|Host: one\r\nX-Api-Key: ann");
        for (String more : List.of("", "Accept-Language: fr\r\n")) {
            for (String caller : callers) {
                try (Wire wire = tenants.connect()) {
                    String head = wire.send("POST " + caller.replace("|", " HTTP/1.1\r\n") + "\r\n" + more
                                    + "Idempotency-Key: k\r\nContent-Type: application/json\r\nContent-Length: "
                                    + body.length() + "\r\n\r\n" + body)
                            .readHead();
                    assertThat(head).as(caller).startsWith("HTTP/1.1 201");
                    assertThat(head.contains("Idempotent-Replayed")).as(caller).isEqualTo(!more.isEmpty());
                }
            }
        }
        assertThat(services.mock.calls()).hasSameSizeAs(callers);
    }

    @Test
    void aWrongPayloadIsRefusedBeforeAnyCallAndSaysWhy() {
        Response response = client.send("PATCH", "/orders/1", compound("{}", "{'Lines':[]}"));

        assertThat(response.expect(400).json().get("userMessage").asText()).contains("[File, Line, Tag]");
        assertThat(sent()).isEmpty();
    }

    @Test
    void aPatchOfAListIsRefusedBeforeAnyWrite() {
        service.script("GET /orders", 200, "[{'id':1}]");
        service.script("GET /v1/accounts", 200, "{'data':[{'attributes':{'id':1}},{'attributes':{'id':2}}]}");
        for (String list : List.of("/orders?id=2", "/accounts?id=2")) {
            assertThat(client.send("PATCH", list, compound("{'a':1}", "{}"))
                            .expect(400)
                            .text())
                    .contains("not a list");
        }
        assertThat(service.lines()).containsExactly("GET /orders", "GET /v1/accounts");
        service.script("* /orders/1", 200, "[{'id':1}]");
        client.send("PATCH", "/orders/1", compound("{}", "{}")).expect(200, "{'data':[{'id':1}],'included':{}}");
    }

    @Test
    void anyOtherWritePassesUnchanged() {
        service.script("POST /orders", 202, "{'ok':  1.10}");
        for (String body : List.of("{'data': {'included':{}}}", "{'included':", "[{'included':{}}]")) {
            assertThat(client.send("POST", "/orders", body).expect(202).text()).isEqualTo("{\"ok\":  1.10}");
            assertThat(sent()).endsWith("POST /orders " + body);
        }
    }

    @Test
    void idsStayOneSegmentAndOneInALocationLosesWhatGetPutsAroundIt() {
        service.script("POST /tags/", 201, "{'id':5}");
        service.script("POST /orders", 201, "{'id':'a/b?$1'}");
        service.script("POST /files", 201, "", "Location", "/files/x%20y.json?v=1");
        service.script("POST /orders/a%2Fb%3F%241/lines", 401, "no", "WWW-Authenticate", "Bearer");
        service.script("DELETE /*", 204, "");
        Response answer = client.send(
                "POST",
                "/orders",
                compound(
                        "{}",
                        "{'File':[{'method':'post','uri':'/orders/this/files','attributes':{}}],'Line':[" + LINE
                                + "],'Tag':[{'method':'post','uri':'/orders/this/tags','attributes':{}}]}"));
        assertThat(answer.expect(401).header("WWW-Authenticate")).isEqualTo("Bearer");
        assertThat(answer.json().get("cause").asText()).isEqualTo("no");
        assertThat(sent()).endsWith("DELETE /files/x%20y.json", "DELETE /orders/a%2Fb%3F%241", "DELETE /tags/5/");
    }

    @ParameterizedTest
    @CsvSource({"201, /orders", "201, /orders/..", "303, /orders/1"})
    void aCreateWithNoIdToTrustIsInDoubtAndNothingIsDeleted(int status, String location) {
        service.script("POST /orders", status, "", "Location", location);
        assertThat(client.send("POST", "/orders", compound("{}", "{}"))
                        .expect(502)
                        .json()
                        .get("outcome")
                        .asText())
                .isEqualTo("in-doubt");
        assertThat(sent()).hasSize(1);
    }

    @Test
    void anUndoKnowsItsValuesAsTheServiceStoredThemAndLeavesThoseOfOthers() {
        String after = "{'id':1,'mail':'a@b.test','sum':'1.50','city':'%s','to':{'street':'A','floor':2}}";
        inTurn("/orders/1", "{'id':1,'mail':'old','city':'Ghent','to':{'street':'A'}}", after.formatted("Lima"));
        service.script("PATCH /orders/1", 200, after.formatted("Oslo"));
        service.script("POST /orders/1/lines", 422, "{}");
        client.send(
                        "PATCH",
                        "/orders/1",
                        compound(
                                "{'mail':' A@B.test','sum':1.5,'city':'Oslo','to':{'floor':2}}",
                                "{'Line':[" + LINE + "]}"))
                .expect(422);
        assertThat(sent()).endsWith("PATCH /orders/1 {'mail':'old','sum':null,'to':{'street':'A','floor':null}}");
    }

    @Test
    void aLinkIsNotWrittenOverSomeoneElsesChange() {
        service.script("POST /orders", 201, "{'id':1}", "ETag", "\"0\"");
        service.script("POST /orders/1/lines", 201, "{'id':2}");
        service.script("PATCH /orders/1", 412, "{}");
        service.script("GET /orders/1", 200, "{'id':1,'best':{'id':9}}", "ETag", "\"1\"");
        service.script("DELETE /*", 204, "");
        client.send(
                        "POST",
                        "/orders",
                        compound("{'best':{'refid':'l'}}", "{'Line':[" + LINE.replace("{'m", "{'refid':'l','m") + "]}"))
                .expect(412);
        assertThat(service.lines())
                .endsWith("PATCH /orders/1", "GET /orders/1", "DELETE /orders/1/lines/2", "DELETE /orders/1");
    }

    @Test
    void aWeakTagThatIsRefusedThoughCurrentIsLeftOutAndA204RootStillShowsItsChildren() {
        service.script("GET /orders/1", 200, "{'id':1}", "ETag", "W/\"0\"");
        service.script("POST /orders/1/lines", 201, "{'id':2}");
        service.on(
                "PATCH",
                "/orders/1",
                seen -> seen.reply(seen.header("If-Match") == null ? 204 : 412, "", "ETag", "W/\"0\""));
        client.send(
                        "PATCH",
                        "/orders/1",
                        compound(
                                "{'a':1,'best':{'refid':'l'}}",
                                "{'Line':[" + LINE.replace("{'m", "{'refid':'l','m") + "]}"))
                .expect(200, "{'id':1,'a':1,'best':{'id':2},'included':{'Line':[{'id':2}]}}");
    }

    @Test
    void afterARestartA404ForAStrangerDoesNotCountAsUndone() {
        service.script("POST /orders", 201, "{'id':1}");
        service.script("POST /orders/1/lines", 422, "{}");
        service.on("DELETE", "/orders/1", seen -> seen.reply(seen.header("Authorization") == null ? 404 : 503, ""));
        client.send("POST", "/orders", compound("{}", "{'Line':[" + LINE + "]}"), "Authorization", "Bearer ann")
                .expect(422);
        rig.gateway().close();
        rig.serve(FILE);
        Eventually.holds(() ->
                assertThat(rig.admin().get("/transactions").text()).contains("rollback-failed", "recovery-headers"));
    }
}
