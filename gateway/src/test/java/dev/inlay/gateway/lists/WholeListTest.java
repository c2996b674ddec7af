package dev.inlay.gateway.lists;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import dev.inlay.json.Json;
import org.junit.jupiter.api.Test;

/** A list is whole, or the response says that it is not. */
class WholeListTest extends ListsRig {
    private static int skip(Seen seen) {
        return number(seen, "skip", 0);
    }

    @Test
    void countedPagesStopAtTheLatestTotalAndOtherwiseAtAnEmptyPage() {
        serve("total: n, next: {offset: skip}");
        answer(seen -> page(skip(seen), skip(seen) == 0 ? "'n':4" : "'n':'5'"));
        assertKids(5, 3);
        for (String total : new String[] {"'n':3", "'n':-1", "'n':'many'", "'n':null", "'n':2.5", ""}) {
            answer(seen -> page(skip(seen), total));
            assertKids(5, 4);
        }
    }

    @Test
    void rowsThatOverlapThePageBeforeDoNotReachTheTotal() {
        serve("total: n, next: {offset: skip}");
        // The service counts from 1, so the second page begins a row early, and four rows come before the last.
        answer(seen ->
                "{'n':4,'rows':" + kids(Math.max(1, skip(seen)), Math.min(4, Math.max(1, skip(seen)) + 1)) + "}");
        assertThat(client.get("/parents?expand=kids").json().at("/0/kids").findValuesAsText("id"))
                .containsExactly("1", "2", "3", "4");
    }

    @Test
    void aRowThatAnEarlierPageHadIsLeftOutIfItHasAnId() {
        serve("");
        answer(seen -> skip(seen) == 0
                ? "{'rows':" + kids(1, 5) + ",'next':'?skip=2'}"
                : page(skip(seen), skip(seen) < 4 ? "'next':'?skip=4'" : ""));
        assertKids(5, 3);
        assertThat(client.get("/kids?select=id&order=id").json().get("rows")).hasSize(5);
        answer(seen ->
                skip(seen) == 0 ? "{'rows':[{'parent':1},{'parent':1}],'next':'?skip=2'}" : "{'rows':[{'parent':1}]}");
        assertThat(client.get("/parents?expand=kids").json().at("/0/kids")).hasSize(3);
    }

    @Test
    void rowsOfAnyEarlierPageDoNotMakeUpForMissingOnes() {
        serve("total: n");
        answer(seen ->
                page(skip(seen) % 4, "'n':6" + (skip(seen) < 4 ? ",'next':'?skip=" + (skip(seen) + 2) + "'" : "")));
        assertFails("cut short", "after row 4");
    }

    @Test
    void aContentRangeThatSkipsRowsFails() {
        serve("next: {page: skip}");
        old.on(
                "GET",
                "/kids",
                seen -> seen.reply(
                        200,
                        kids(skip(seen), skip(seen)).replace('\'', '"'),
                        "Content-Range",
                        skip(seen) + "-" + skip(seen) + "/3"));
        assertFails("skips rows");
    }

    @Test
    void aNullRowMovesTheOffsetAndMayCountForTheTotal() {
        serve("total: n, next: {offset: skip}");
        answer(seen -> "{'n':3,'rows':"
                + (skip(seen) == 0 ? "[{'id':1,'parent':1},null]" : skip(seen) == 2 ? kids(2, 2) : "[]") + "}");
        assertKids(2, 3);
    }

    @Test
    void aNextUrlIsFollowedWhateverTheTotalSays() {
        serve("total: n");
        answer(seen ->
                page(skip(seen), "'n':2,'next':" + (skip(seen) < 4 ? "'?skip=" + (skip(seen) + 2) + "'" : "null")));
        assertKids(5, 3);
    }

    @Test
    void aListThatIsCutShortFailsAndIsNotCached() {
        serve("total: n, cache: {ttl: 1h}");
        answer(seen -> page(0, "'n':5"));
        assertFails("cut short", "'total' is 5");
        answer(seen -> page(0, ""), "Content-Range", "items 0-1/3");
        assertFails("Content-Range counts 3");
        answer(seen -> page(0, ""), "Content-Range", "bytes 0-1/3");
        assertKids(2, 1);
    }

    @Test
    void aPageThatIsMissingEndsANumberedListOnlyIfNothingSaysThatRowsRemain() {
        serve("total: n, next: {page: p, while: more}");
        for (String sign : new String[] {"'n':5", "'more':true", ""}) {
            old.on(
                    "GET",
                    "/kids",
                    seen -> seen.reply(
                            seen.param("p") == null ? 200 : 404, page(0, sign).replace('\'', '"')));
            if (sign.isEmpty()) {
                assertKids(2, 2);
            } else {
                assertFails("cut short");
            }
        }
    }

    @Test
    void anEstimateNeitherEndsAListNorShowsOneCutShort() {
        serve("total: {header: Content-Range, exact: false}, next: {offset: skip}");
        for (String range : new String[] {"*/2", "*/900"}) {
            answer(seen -> page(skip(seen), ""), "Content-Range", range);
            assertKids(5, 4);
        }
    }

    @Test
    void aBatchByIdThatHasAllItsKeysIsWhole() {
        serve("total: n");
        answer(seen -> page(0, "'n':900"));
        holding("expand=ref_id", "1", "2").expect(200);
        holding("expand=ref_id", "1", "2", "3").expect(502);
    }

    @Test
    void noPageIsAskedForTwice() {
        serve("next: {cursor: c, param: skip}");
        answer(seen -> page(skip(seen), "'c':" + Math.min(skip(seen) + 2, 6)));
        assertKids(5, 4);
        answer(seen -> page(skip(seen), "'c':" + (skip(seen) == 2 ? 4 : 2)));
        assertFails("'next'", "read already");
        assertThat(old.lines()).hasSize(3).doesNotHaveDuplicates();
    }

    @Test
    void aUrlThatOnlyReordersItsParametersIsARepeat() {
        serve("find: {id: '/kids?ids={keys}', parent: '/kids?of={key}&size=2'}");
        answer(seen -> page(0, "'next':'/kids?size=%32&of=1'"));
        assertFails("'next'");
        assertThat(old.calls()).hasSize(1);
    }

    @Test
    void theSameRowsAgainFailEvenIfTheyReachTheTotal() {
        serve("total: n, next: {page: p}");
        answer(seen -> page(0, "'n':4"));
        assertFails("'next'", "same rows");
        client.get("/kids?select=id&limit=3").expect(502);
    }

    @Test
    void anObjectIsAListOfOneOnlyIfItHoldsAKeyThatWasAskedFor() {
        serve("total: n");
        answer(seen -> "{'rows':{'id':1,'parent':1}}");
        assertKids(1, 1);
        answer(seen -> "{'rows':{'id':1,'parent':2}}");
        assertFails("no list");
    }

    @Test
    void aBodyIsItsOwnRowOnlyInALookupByIdAndItsFieldsSayNothingOfPaging() {
        serve("items: ., total: n");
        answer(seen -> "{'id':1,'parent':1,'n':9,'next':2}");
        holding("expand=ref_id", "1", "2").expect(200, "[{'ref_id':{'id':1,'parent':1,'n':9,'next':2}},{'ref_id':2}]");
        front.json("/parents", "[{'id':1}]");
        assertFails("no list");
    }

    @Test
    void anErrorInA200FailsALookupAndOpensTheBreaker() {
        serve("error: errors.code, breaker: {failures: 2}", "cache: {ttl: 1h}", "");
        answer(seen -> page(0, "'errors':[{'code':'busy, at 10.0.0.7'}]"));
        assertThat(client.get("/parents?expand=kids").expect(502).text())
                .contains("'error'")
                .doesNotContain("busy");
        client.get("/parents?expand=kids").expect(502);
        client.get("/parents?expand=kids").expect(503);
    }

    @Test
    void anEmptyValueIsNoError() {
        serve("error: fault");
        for (String value : new String[] {"null", "false", "0", "-0.0", "''", "[ ]", "{}"}) {
            answer(seen -> page(0, "'fault':" + value));
            assertKids(2, 1);
        }
    }

    @Test
    void aRoutesOwnErrorGoesBackUnchangedButFailsALaterPage() {
        serve("error: {ok: false, data: null}, next: {offset: skip}");
        answer(seen -> "{'ok':  false, 'data': null}");
        Response own = client.get("/kids?select=id").expect(200);
        assertThat(own.text()).isEqualTo("{\"ok\":  false, \"data\": null}");
        assertThat(own.header("Inlay-Partial")).isNull();
        answer(seen -> skip(seen) == 0 ? page(0, "'ok':false,'data':1") : "{'ok':false,'data':null}");
        client.get("/kids?select=id&order=id").expect(502);
    }

    @Test
    void afterGoesOnFromTheLastRowUntilWhileIsFalse() {
        serve("next: {after: id, param: skip, while: more}");
        answer(seen -> page(skip(seen), "'more':" + (skip(seen) < 4)));
        assertKids(5, 3);
        answer(seen -> page(skip(seen), ""));
        assertKids(5, 4);
        answer(seen -> "{'rows':[{'parent':1}]}");
        assertFails("'after'");
    }

    @Test
    void aPostLookupHasItsParameterInTheBodyAndAGetThatInheritsItInTheQuery() {
        serve("""
                next: {offset: paging.skip, in: body}, total: n,
                find: {id: '/kids?ids={keys}', parent: {url: /kids, method: POST, body: {of: '{keys}'}}}""".replace("\n", " "));
        answer(seen -> {
            Json paging =
                    seen.body().length == 0 ? null : Json.parse(seen.text()).get("paging");
            return page(
                    paging == null
                            ? number(seen, "paging.skip", 0)
                            : Integer.parseInt(paging.get("skip").text()),
                    "'n':5");
        });
        assertKids(5, 3);
        assertThat(old.await(3).text()).isEqualTo("{\"of\":[1],\"paging\":{\"skip\":4}}");
        holding("expand=ref_id", "3").expect(200, "[{'ref_id':{'id':3,'parent':1}}]");
    }

    @Test
    void aSelectFailsOnACutListOnlyIfItNeedsTheWholeAndTheCallerChoseNoLaterPage() {
        serve("total: n, next: {page: p}");
        answer(seen -> number(seen, "p", 1) > 2 ? "{'rows':[],'n':5}" : page(2 * number(seen, "p", 1) - 2, "'n':5"));
        client.get("/kids?select=id&limit=3").expect(200);
        client.get("/kids?select=id&order=id").expect(502);
        client.get("/kids?select=id&order=id&p=1").expect(502);
        client.get("/kids?select=id&order=id&p=2").expect(200);
    }

    @Test
    void aPreviousLinkShowsThatTheCallerChoseALaterPage() {
        serve("total: n, next: _links.next.href");
        answer(seen -> page(4, "'n':5,'_links':{'prev':{'href':'/kids?page=1'}}"));
        client.get("/kids?select=id&order=id&page=2").expect(200);
        answer(seen -> page(4, "'n':5"), "Link", "</kids?page=1>; rel=prev");
        client.get("/kids?select=id&order=id&page=2").expect(200);
        answer(seen -> page(4, "'n':5,'_links':{'prev':{'href':null}}"));
        client.get("/kids?select=id&order=id&page=2").expect(502);
    }

    @Test
    void aSelectThatPagesByItselfReplacesTheServicesFlagCursorAndCount() {
        serve("total: {header: Hits}, next: {header: More-At, param: skip, while: more}");
        old.on(
                "GET",
                "/kids",
                seen -> seen.reply(
                        200,
                        page(skip(seen), "'more':" + (skip(seen) < 4)).replace('\'', '"'),
                        "More-At",
                        "" + (skip(seen) + 2),
                        "Hits",
                        "5"));
        Response last = client.get("/kids?select=id&id=gt.4").expect(200, "{'rows':[{'id':5}],'more':false}");
        assertThat(last.header("More-At")).isNull();
        assertThat(last.header("Hits")).isEqualTo("1");
    }

    @Test
    void aLinkInAnArrayIsFollowedAndPointedAtTheGateway() {
        serve("next: {url: link.url, when: {rel: next}}");
        answer(seen -> page(
                skip(seen),
                "'link':[{'rel':'self','url':'/kids'}"
                        + (skip(seen) < 4 ? ",{'rel':'next','url':'/kids?skip=" + (skip(seen) + 2) + "'}]" : "]")));
        assertKids(5, 3);
        assertThat(client.get("/kids?select=id").json().at("/link/1/url").asText())
                .endsWith("/kids?skip=2&select=id");
        assertThat(client.get("/kids?select=id&limit=3")
                        .json()
                        .at("/link/1/url")
                        .asText())
                .endsWith("offset=3");
    }

    @Test
    void aWildcardFindsTheRowsUnderEveryName() {
        serve("items: _embedded.*, total: n");
        answer(seen -> "{'n':3,'_embedded':{'kids':" + kids(1, 2) + ",'twins':" + kids(3, 3) + "}}");
        assertKids(3, 1);
        client.get("/kids?select=id")
                .expect(200, "{'n':3,'_embedded':{'kids':[{'id':1},{'id':2}],'twins':[{'id':3}]}}");
        client.get("/kids?select=id&order=id.desc&limit=2")
                .expect(200, "{'n':3,'_embedded':{'kids':[{'id':3},{'id':2}],'twins':[]}}");
    }

    @Test
    void aWildcardInHideCutsEveryMemberEvenBesideOneOfThatName() {
        serve("hide: keys.*.secret");
        answer(seen -> "{'rows':[{'id':1,'keys':{'*':{'secret':1},'ssh':{'secret':2,'name':'x'}}}]}");
        holding("expand=ref_id", "1").expect(200, "[{'ref_id':{'id':1,'keys':{'*':{},'ssh':{'name':'x'}}}}]");
    }

    @Test
    void aKeyOfTheResourceReplacesOnlyThatKeyOfItsService() {
        serve(
                "total: {header: Hits}, error: fault, next: {after: id, param: from, while: more}",
                "next: {offset: skip}",
                "");
        answer(seen -> page(skip(seen), "'more':false"), "Hits", "5");
        assertKids(5, 3);
        answer(seen -> page(0, "'fault':1"));
        assertFails("'error'");
    }
}
