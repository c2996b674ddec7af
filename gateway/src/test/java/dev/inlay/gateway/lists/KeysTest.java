package dev.inlay.gateway.lists;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Keys and batches as services really write them. */
class KeysTest extends ListsRig {
    private static final String LOWER = "7c1e52aa-0b3d-4f60-9a11-00000000000a";
    private static final String UPPER = LOWER.toUpperCase(Locale.ROOT);

    private void serveBatch(String lookup) {
        serve("find: {id: {url: '/kids?ids={keys}', " + lookup + "}}");
    }

    @Test
    void aUuidMatchesInAnyCaseAndOtherKeysDoNot() {
        serve("");
        answer(seen -> "[{'id':'" + LOWER + "'},{'id':'ab'}]");
        Response response = holding("embed=ref_id", "'" + UPPER + "'", "'" + LOWER + "'", "'ab'");
        assertThat(response.expect(200).json().get("_embedded").fieldNames())
                .toIterable()
                .containsExactly("kids:" + UPPER, "kids:" + LOWER, "kids:ab");
        assertThat(old.await(1).keys("ids")).containsExactly(UPPER, LOWER, "ab");
        holding("expand=ref_id", "'AB'").expect(200, "[{'ref_id':'AB'}]");
    }

    @Test
    void aUuidInACompositeKeyMatchesInAnyCase() {
        serve("find: {'org,n': '/kids?org={key1}&n={key2}'}", "from: [ref_id.org, ref_id.n], key: [org, n]");
        answer(seen -> "[{'org':'" + LOWER + "','n':1}]");
        assertThat(holding("expand=ref", "{'org':'" + UPPER + "','n':1}", "{'org':'','n':1}")
                        .json()
                        .findValues("ref"))
                .containsExactly(Response.tree("{'org':'" + LOWER + "','n':1}"), Response.tree("null"));
        assertThat(old.lines()).containsExactly("GET /kids?org=" + UPPER + "&n=1");
    }

    private void serve(String kids, String reference) {
        client = rig.serve(file("", kids, reference).replace(", inverse: holders", ""));
    }

    @Test
    void whatOneSpellingDidNotFindIsNotCachedForAnother() {
        serve("cache: {ttl: 1h}");
        answer(seen -> seen.param("of").equals(LOWER) ? "[{'id':1,'parent':'" + LOWER + "'}]" : "[]");
        front.json("/parents", "[{'id':'" + UPPER + "'}]");
        assertThat(client.get("/parents?expand=kids").json().at("/0/kids")).isEmpty();
        front.json("/parents", "[{'id':'" + LOWER + "'}]");
        assertThat(client.get("/parents?expand=kids").json().at("/0/kids")).hasSize(1);
    }

    @Test
    void aPurgeOfOneSpellingReachesTheEntriesOfAll() {
        for (String[] spellings :
                new String[][] {{"", UPPER, LOWER}, {"", LOWER, UPPER}, {"ignore-case: true, ", "Åsa", "åSA"}}) {
            serve(spellings[0] + "cache: {ttl: 1h}");
            answer(seen -> "[{'id':'" + spellings[2] + "'}]");
            holding("expand=ref_id", "'" + spellings[1] + "'")
                    .expect(200, "[{'ref_id':{'id':'" + spellings[2] + "'}}]");
            holding("expand=ref_id", "'" + spellings[1] + "'");
            assertThat(old.calls()).isEmpty();
            rig.admin().send("DELETE", "/cache/kids/" + spellings[2], null).expect(204);
            holding("expand=ref_id", "'" + spellings[1] + "'");
            assertThat(old.calls()).hasSize(1);
        }
    }

    @Test
    void theEmptyStringAndTheValuesInNoneAreNoReferenceInEitherDirection() {
        serve("", "", "none: [0, -1]");
        answer(seen -> "{'rows':[{'id':0},{'id':''}]}");
        assertThat(holding("embed=ref_id", "''", "0", "'-1'").expect(200).json().get("_embedded"))
                .isEmpty();
        assertThat(old.calls()).isEmpty();
        front.forget();
        client.get("/kids?expand=holders").expect(200, "{'rows':[{'id':0,'holders':[]},{'id':'','holders':[]}]}");
        assertThat(front.calls()).isEmpty();
    }

    @Test
    void aLinkWithAnEmptyVariableMakesNoCall() {
        serve("links: {twins: {to: kids, url: '/kids?twin={twin}', many: true}}");
        answer(seen -> "{'rows':[{'twin':''}]}");
        client.get("/kids?expand=twins").expect(200, "{'rows':[{'twin':'','twins':[]}]}");
        assertThat(old.calls()).hasSize(1);
    }

    @Test
    void aStringOfKeysIsSplitInEitherDirection() {
        serve("", "", "many: true, split: ',', none: 0");
        answer(seen -> "{'rows':[{'id':1},{'id':2}]}");
        holding("expand=ref_id", "' 2, 9,,0,1'", "1", "''")
                .expect(200, "[{'ref_id':[{'id':2},'9',{'id':1}]},{'ref_id':[{'id':1}]},{'ref_id':''}]");
        assertThat(old.lines()).containsExactly("GET /kids?ids=2,9,1");
        front.json("/parents", "[{'ref_id':'1, 2'},{'ref_id':'12,2'}]");
        client.get("/kids?select=id,holders(ref_id)").expect(200, """
                {'rows':[{'id':1,'holders':[{'ref_id':'1, 2'}]},
                         {'id':2,'holders':[{'ref_id':'1, 2'},{'ref_id':'12,2'}]}]}""");
    }

    @Test
    void aKeyThatTheServiceCouldSplitAtTheJoinGoesAlone() {
        serveBatch("join: '||'");
        answer(seen -> "[]");
        holding("expand=ref_id", "'a,b'", "'c||d'", "'e|'", "'f|g'").expect(200);
        assertThat(old.calls())
                .extracting(seen -> seen.param("ids"))
                .containsExactlyInAnyOrder("a,b||f|g", "c||d", "e|");
    }

    @Test
    void eachWrapsAKeyThatIsQuotedAsJson() {
        serveBatch("quote: json, each: '{\"$oid\":{key},\"x\":1}'");
        answer(seen -> "[]");
        holding("expand=ref_id", "'a\\\\&{key}'", "7").expect(200);
        assertThat(old.calls())
                .extracting(seen -> seen.param("ids"))
                .containsExactly("{\"$oid\":\"a\\\\&{key}\",\"x\":1},{\"$oid\":\"7\",\"x\":1}");
    }

    @Test
    void theWrappingAndTheJoinCountTowardTheLengthOfAUrl() {
        serveBatch("join: ' OR ', each: '(" + "é".repeat(10) + ":{key})'");
        answer(seen -> "[]");
        holding(
                        "expand=ref_id",
                        IntStream.range(100, 200).mapToObj(String::valueOf).toArray(String[]::new))
                .expect(200);
        assertThat(old.calls()).hasSize(2).allMatch(seen -> seen.request().uri().length() <= 4000);
    }

    @Test
    void slashesSeparateSegmentsAndReachNoOtherEndpoint() {
        serve("find: {}, get: {url: '/kids/{id}', slashes: true}");
        answer(seen ->
                seen.path().endsWith("keys") ? "[{'id':1}]" : seen.path().endsWith("size") ? "7" : "{'id':'a b/c'}");
        holding("expand=ref_id", "'a b/c'", "'a/keys'", "'a/size'", "'a/%2F'", "'a/../b'", "'a//b'", "'a/'")
                .expect(200, """
                [{'ref_id':{'id':'a b/c'}},{'ref_id':'a/keys'},{'ref_id':'a/size'},{'ref_id':'a/%2F'},
                 {'ref_id':'a/../b'},{'ref_id':'a//b'},{'ref_id':'a/'}]""");
        assertThat(old.lines())
                .containsExactlyInAnyOrder(
                        "GET /kids/a%20b/c", "GET /kids/a/keys", "GET /kids/a/size", "GET /kids/a/%252F");
    }

    @Test
    void a404MeansNothingMatchedOnlyOnTheFirstPage() {
        serveBatch("on-404: empty");
        old.on("GET", "/kids", seen -> seen.reply(404, "{}"));
        holding("expand=ref_id", "1", "2").expect(200, "[{'ref_id':1},{'ref_id':2}]");
        old.on("GET", "/kids", seen -> seen.reply(seen.param("p") == null ? 200 : 404, "{\"next\":\"?p=2\"}"));
        holding("expand=ref_id", "1", "2").expect(502);
    }

    @Test
    void a404HalvesABatchWithinMaxCalls() {
        serve("cache: {ttl: 1h}, find: {id: {url: '/kids?ids={keys}', on-404: split}}");
        old.on(
                "GET",
                "/kids",
                seen -> seen.reply(
                        seen.keys("ids").stream().anyMatch(key -> key.length() > 1) ? 404 : 200,
                        kids(1, 9).replace('\'', '"')));
        assertThat(holding("expand=ref_id", "1", "2", "33", "4")
                        .expect(200)
                        .json()
                        .findValuesAsText("id"))
                .containsExactly("1", "2", "4");
        assertThat(old.calls()).hasSize(5);
        Response refused = holding(
                "expand=ref_id",
                IntStream.range(10, 40).mapToObj(String::valueOf).toArray(String[]::new));
        assertThat(refused.expect(422).text()).contains("max-calls");
        assertThat(old.calls()).hasSizeLessThanOrEqualTo(20);
    }

    @Test
    void aLookupNamesThisVersionOfInlayUnlessTheFileForwardsAnAgent() throws IOException {
        answer(seen -> "[]");
        serve("");
        client.get("/parents?expand=kids", "User-Agent", "shop");
        assertThat(Files.readString(Program.ROOT.resolve("pom.xml"))
                        .lines()
                        .filter(line -> line.contains("<version>"))
                        .findFirst())
                .hasValue("  <version>" + old.await(1).header("User-Agent").replaceFirst("^inlay/", "") + "</version>");
        serve("forward-headers: User-Agent", "", "");
        client.get("/parents?expand=kids", "User-Agent", "shop");
        assertThat(old.await(2).header("User-Agent")).isEqualTo("shop");
    }

    @Test
    void composeAlwaysReadsJsonUnderAnyTypeAndPassesOtherBodiesOn() {
        client = rig.serve(file("compose: always", "", "").replace("max-calls: 20", "max-body: 1KB"));
        answer(seen -> "\uFEFF[{'id':1,'parent':null}]", "Content-Type", "text/html", "Cache-Control", "no-transform");
        assertThat(client.get("/kids?select=id").expect(200, "[{'id':1}]").header("Content-Type"))
                .isEqualTo("application/json");
        for (String text : new String[] {"<html>", "[1] is a footnote", "[" + "x".repeat(2000)}) {
            answer(seen -> text, "Content-Type", "text/html");
            Response response = client.get("/kids?expand=up").expect(200);
            assertThat(response.text()).isEqualTo(text);
            assertThat(response.header("Content-Type")).isEqualTo("text/html");
            assertThat(response.header("Inlay-Partial")).isEqualTo("expand=502");
            client.get("/kids?select=id").expect(502);
        }
    }
}
