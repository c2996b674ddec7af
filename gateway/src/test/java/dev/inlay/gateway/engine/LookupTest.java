package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LookupTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock front = rig.mock("FRONT");
    private final Mock crm = rig.mock("CRM");
    private final Mock stranger = rig.mock("STRANGER");

    /** Embeds some keys through a resource with these further keys in the file. */
    private Response embed(String resource, String keys) {
        front.json("/t/north", "{'refs':" + keys + "}");
        return rig.serve("""
                services:
                  front: {url: "${FRONT}"}
                  crm: {url: "${CRM}/api", aliases: ["http://inner.test"], items: rows}
                resources:
                  things: {service: crm, %s}
                  holders: {service: front, references: {refs: {from: refs, to: things, many: true}}}
                routes: [{path: "/t/{tenant}", returns: holders, plugins: [expand]}]
                """.formatted(resource)).get("/t/north?expand=refs");
    }

    @Test
    void rowsAreMatchedByKeyWhateverTheirOrderAndType() {
        crm.json("/api/x", "{'rows':[{'id':'9'},null,{'id':2},{'name':'no id'},{'id':'1'}]}");
        embed("find: {id: '/x?ids={keys}'}", "[1,'2',3,'1']")
                .expect(200, "{'refs':[{'id':'1'},{'id':2},3,{'id':'1'}]}");
        assertThat(crm.lines()).containsExactly("GET /api/x?ids=1,2,3");
    }

    @Test
    void batchesSplitAtMaxKeysAndAKeyWithACommaGoesAlone() {
        crm.json("/api/x", "[]");
        embed("find: {id: {url: '/x?ids={keys}', max-keys: 2}}", "['a','b,c','d','e&f']")
                .expect(200);
        assertThat(crm.lines())
                .containsExactlyInAnyOrder("GET /api/x?ids=a,d", "GET /api/x?ids=b%2Cc", "GET /api/x?ids=e%26f");
    }

    @Test
    void batchesSplitAtFourThousandBytes() {
        crm.json("/api/x", "[]");
        List<String> keys =
                IntStream.range(0, 60).mapToObj(n -> "é".repeat(30) + n).toList();
        embed(
                        "find: {id: '/x{?id*}'}",
                        keys.stream().map(key -> "'" + key + "'").toList().toString())
                .expect(200);
        assertThat(crm.calls()).hasSize(3).allMatch(call -> call.request().uri().length() <= 4000);
        assertThat(crm.calls().stream().flatMap(call -> call.keys("id").stream()))
                .containsExactlyInAnyOrderElementsOf(keys);
    }

    @Test
    void aPostBatchHasTheKeysInTheirOwnTypes() {
        crm.on("POST", "/api/search", seen -> seen.reply(200, "{\"rows\":{\"7\":{\"n\":1}}}"));
        embed(
                        "find: {id: {url: /search, method: POST, keyed: true, body: {ids: '{keys}', in: '{route.tenant}', all: true}}}",
                        "[7,'x,y']")
                .expect(200, "{'refs':[{'n':1},'x,y']}");
        assertThat(crm.await(1).text()).isEqualTo("{\"ids\":[7,\"x,y\"],\"in\":\"north\",\"all\":true}");
    }

    @Test
    void quoteWrapsEachKeyAndDoublesItself() {
        crm.json("/api/x", "[]");
        embed("find: {id: {url: '/x?$filter=id in ({keys})', quote: \"'\"}}", "['O\\u0027Neil','b']")
                .expect(200);
        assertThat(crm.await(1).param("$filter")).isEqualTo("id in ('O''Neil','b')");
    }

    @Test
    void aKeyInAPathCannotMoveItAndA404IsAnAbsence() {
        crm.on("GET", "/*", seen -> seen.reply(404, "")).json("/api/north/a%2Fb", "{'data':{'id':'other'}}");
        embed("item: data, get: '/{route.tenant}/{id}'", "['..','','a/b','gone']")
                .expect(200, "{'refs':['..','',{'id':'other'},'gone']}");
        assertThat(crm.lines()).containsExactlyInAnyOrder("GET /api/north/a%2Fb", "GET /api/north/gone");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            next                        ; p=2      ; 2
            {cursor: after, param: c}   ; c=a%2Bb  ; 2
            {page: page}                ; page=2   ; 3
            {offset: skip}              ; skip=1   ; 3
            """)
    void everyKindOfPagingIsReadToItsEnd(String paging, String second, int pages) {
        crm.on(
                "GET",
                "/api/x",
                seen -> seen.reply(
                        200,
                        switch (crm.calls().size()) {
                            case 1 ->
                                "{\"rows\":[{\"id\":1}],\"after\":\"a+b\",\"next\":\"http://inner.test/x?ids=1,2,3&p=2\"}";
                            case 2 -> "{\"rows\":[{\"id\":2}]}";
                            default -> "{\"rows\":[]}";
                        }));
        embed("next: " + paging + ", find: {id: '/x?ids={keys}'}", "[1,2,3]")
                .expect(200, "{'refs':[{'id':1},{'id':2},3]}");
        assertThat(crm.lines()).hasSize(pages).element(1).isEqualTo("GET /api/x?ids=1,2,3&" + second);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "STRANGER/api/x",
                "CRM/private",
                "CRM/api/../private",
                "CRM/api/%2e%2e/private",
                "CRM/apix",
                "/../private",
                "/api/../private",
                "../private",
                "//inner.test@stranger.test/x",
                "CRM/api/..;/private",
                "file:/api/x"
            })
    void aNextPageOrRedirectOutsideTheServiceIsA502(String place) {
        String url = place.replace("STRANGER", stranger.url()).replace("CRM", crm.url());
        crm.json("/api/x", "{'rows':[],'next':'" + url + "'}")
                .on("GET", "/api/y", seen -> seen.reply(302, "", "Location", url));
        embed("find: {id: '/x?ids={keys}'}", "[1]").expect(502);
        embed("find: {id: '/y?ids={keys}'}", "[1]").expect(502);
        assertThat(crm.calls()).hasSize(2);
        assertThat(stranger.calls()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'rows':{'id':7}}", "{'rows':[],'next':2}", "{'rows':[]} x", ""})
    void anAnswerThatIsNoWholeListIsA502(String body) {
        crm.json("/api/x", body);
        embed("find: {id: '/x?ids={keys}'}", "[1]").expect(502);
    }
}
