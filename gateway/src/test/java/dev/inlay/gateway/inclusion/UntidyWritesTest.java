package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compound writes obey the keys that describe how a service writes its ids, its URLs and its errors. */
class UntidyWritesTest {
    private static final String UPPER = "6F9619FF-8B86-D011-B42D-00C04FC964FF";
    private static final String LOWER = "6f9619ff-8b86-d011-b42d-00c04fc964ff";
    private static final String FILE = """
            services:
              shop: {url: "${SHOP}", write-at: ., error: {ok: false}}
            resources:
              orders:
                service: shop
                get: /orders/{id}
                ignore-case: true
                rewrite-urls: [url]
                references: {tags: {from: tag_ids, to: tags, many: true, split: ","}}
                includes:
                  lines: {at: lines, send: /lines, set: order_id}
                  tags: {uri: /tags, first: true}
              lines: {service: shop, get: "/lines/{id}", rewrite-urls: [url, secret], hide: [secret]}
              tags: {service: shop, type: Tag, get: "/tags/{id}", rewrite-urls: [url]}
              repos:
                service: shop
                get: {url: "/repos/{id}", slashes: true}
                includes:
                  lines: {at: lines, uri: /repos/this/lines}
            routes:
              - {path: /shop/orders/*, strip-prefix: /shop, returns: orders, plugins: [inclusion]}
              - {path: /repos/*, returns: repos, plugins: [inclusion]}
              - {path: /other/*, strip-prefix: /other, service: shop}
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP");
    private final Client client = rig.serve(FILE);

    private void script(String call, int status, String json, String... headers) {
        shop.script(call, status, json(json), headers);
    }

    private String json(String text) {
        return text.replace('\'', '"').replace("SHOP", shop.url()).replace("GATEWAY", client.url());
    }

    private Response send(String method, String target, String body, String... headers) {
        return client.send(method, target, json(body), headers);
    }

    private List<String> writes() {
        return shop.lines().stream().filter(line -> !line.startsWith("GET")).toList();
    }

    @ParameterizedTest
    @CsvSource({"/shop/orders,/orders," + UPPER, "/shop/orders,/orders,Ab-1", "/repos,/repos,Acme/api"})
    void anUndoNamesTheEntityAsItsServiceWroteIt(String target, String collection, String id) {
        script("POST " + collection, 201, "{'id':'" + id + "'}");
        script("POST /lines", 400, "{}");
        script("DELETE " + collection + "/" + id, 204, "");

        send("POST", target, "{'lines':[{}]}");

        assertThat(writes()).last().isEqualTo("DELETE " + collection + "/" + id);
    }

    @Test
    void aChildIsPostedBelowTheSegmentsOfItsParentsId() {
        script("POST /repos", 201, "{'id':'acme/my api'}");

        send("POST", "/repos", "{'lines':[{}]}");

        assertThat(writes()).contains("POST /repos/acme/my%20api/lines");
    }

    @Test
    void theLastSegmentOfALocationIsNotTakenForAnIdThatMayHaveSeveral() {
        script("POST /repos", 201, "", "Location", "/repos/acme/api");

        assertThat(send("POST", "/repos", "{'lines':[{}]}").text()).contains("in-doubt");
        assertThat(writes()).containsExactly("POST /repos");
    }

    @ParameterizedTest
    @CsvSource({UPPER + "," + LOWER + ",200", "Ab,aB,200", "Ab,Ac,400"})
    void aChildBelongsToItsParentInAnySpellingThatALookupWouldMatch(String id, String stored, int status) {
        script("GET /orders/" + id, 200, "{'id':'" + id + "'}");
        script("PATCH /orders/" + id, 200, "{'id':'" + id + "'}");
        script("GET /lines/1", 200, "{'id':1,'order_id':'" + stored + "'}");
        script("PATCH /lines/1", 200, "{'id':1}");

        assertThat(send("PATCH", "/shop/orders/" + id, "{'lines':[{'id':1,'n':2}]}")
                        .status())
                .isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    'new'                  | '7'
                    {'refid':'new'}        | '7'
                    '3, new,4'             | '3,7,4'
                    [3,{'refid':'new'}]    | '3,7'
                    ['new','x']            | '7,x'
                    '3, 4'                 | '3, 4'
                    """)
    void aSplitReferenceIsLinkedAsOneString(String given, String sent) {
        script("POST /tags", 201, "{'id':7}");
        script("POST /orders", 201, "{'id':1}");

        send(
                "POST",
                "/shop/orders",
                "{'data':{'attributes':{'tag_ids':" + given + "}},"
                        + "'included':{'Tag':[{'method':'post','uri':'/tags','refid':'new','attributes':{}}]}}");

        assertThat(shop.calls().get(1).text()).isEqualTo(json("{'tag_ids':" + sent + "}"));
    }

    @Test
    void theResponseHasItsUrlsPointedAtTheGateway() {
        script("POST /orders", 201, "{'id':1,'url':'SHOP/orders/1','note':'SHOP/orders/1'}");
        script("POST /lines", 201, "{'id':2,'url':'SHOP/lines/2','secret':'SHOP/x'}");

        assertThat(send("POST", "/shop/orders", "{'lines':[{}]}").text())
                .isEqualTo(json("{'id':1,'url':'GATEWAY/shop/orders/1','note':'SHOP/orders/1',"
                        + "'lines':[{'id':2,'url':'GATEWAY/other/lines/2'}]}"));
    }

    @Test
    void aStepWhoseBodyReportsAFailureFailsTheWrite() {
        script("GET /orders/1", 200, "{'id':1}");
        script("PATCH /orders/1", 200, "{'id':1}");
        script("GET /lines/1", 200, "{'id':1,'order_id':1,'n':1}");
        script("PATCH /lines/1", 200, "{'ok':false,'error':'locked'}");

        Response response = send("PATCH", "/shop/orders/1", "{'lines':[{'id':1,'n':2}]}");

        assertThat(response.status()).isEqualTo(502);
        assertThat(response.text()).contains("locked", "marks as a failure", "rolled-back");
    }

    @Test
    void anUndoWhoseBodyReportsAFailureHasUndoneNothing() {
        script("POST /orders", 201, "{'id':1}");
        script("POST /lines", 400, "{}");
        script("DELETE /orders/1", 200, "{'ok':false}");

        assertThat(send("POST", "/shop/orders", "{'lines':[{}]}").text()).contains("rollback-failed");
    }

    @Test
    void theReplayOfAFailureKeepsTheRootsCorsHeaders() {
        script("POST /orders", 201, "{'id':1}", "Access-Control-Allow-Origin", "https://app.test", "Location", "/1");
        script("POST /lines", 400, "{}");
        script("DELETE /orders/1", 403, "{}");
        String[] headers = {"Origin", "https://app.test", "Idempotency-Key", "k"};
        send("POST", "/shop/orders", "{'lines':[{}]}", headers);

        Response replay = send("POST", "/shop/orders", "{'lines':[{}]}", headers);

        assertThat(replay.header("Idempotent-Replayed")).isEqualTo("true");
        assertThat(replay.header("Access-Control-Allow-Origin")).isEqualTo("https://app.test");
        assertThat(replay.header("Access-Control-Expose-Headers")).contains("Idempotent-Replayed");
        assertThat(replay.header("Location")).isNullOrEmpty();
    }
}
