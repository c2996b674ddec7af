package dev.inlay.gateway.select;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectTest extends Cinema {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /films/1?select=t:title,specs->reels->0,last:specs->reels->>-1::int,nope | {'t':'Salt','reels':7,'last':8,'nope':null}
            /films/1?select=year::text,title::int,"a b":id::bool                     | {'year':'1991','title':null,'a b':true}
            /films/1?select=actors(name),shows(*),reviews(id)                        | {'actors':[{'name':'Eva'},{'name':'Tom'}],'shows':[{'city':'Ghent'}],'reviews':[{'id':1}]}
            /films/1?select=stars(fame),director_id(name),by:directors!director(id)  | {'stars':{'fame':9},'director_id':{'name':'Ida'},'by':{'id':1}}
            /films/3?select=id,...directors(*),roles(actors())                       | {'id':null,'name':null}
            /films/1?select=...roles(part,...actors(name))&roles.order=part.desc     | {'part':['Pilot','Cook'],'name':['Tom','Eva']}
            /films/2?select=*,director_id(name)                                      | {'id':2,'title':'Moon','year':2005,'director_id':{'name':'Ida'}}
            /films/3?select=lists!entries(id),a:lists!first(id)                      | {'lists':[{'id':1}],'a':[{'id':1}]}
            /lists?select=entries(id)                                                | [{'entries':[{'id':3},{'id':1}]}]
            /reviews?select=film(title),actor(name)                                  | [{'film':{'title':'Salt'},'actor':null},{'film':null,'actor':{'name':'Tom'}}]
            /directors?select=boss(id),directors(id)                                 | [{'boss':{'id':2},'directors':[]},{'boss':null,'directors':[{'id':1}]}]
            /films?select=id&year=eq(any).{1991,2021.0}&title=imatch.^r              | [{'id':3}]
            /films?select=...directors(b:boss_id,n:count(),...boss(m:count(),id.sum()))&order=directors(b).desc | [{'b':null,'n':0,'m':0,'sum':null},{'b':2,'n':2,'m':2,'sum':4}]
            /films?select=...directors(boss(name),...boss(id.sum()))                 | [{'boss':{'name':'Otto'},'sum':4},{'boss':null,'sum':null}]
            /directors?select=films(...directors(name,...boss(id.sum())))            | [{'films':[{'name':'Ida','sum':4}]},{'films':[]}]
            /films?select=actors(count),directors(count())                           | [{'actors':[{'count':2}],'directors':{'count':1}},{'actors':[{'count':0}],'directors':{'count':1}},{'actors':[{'count':0}],'directors':{'count':0}}]
            /films?select=id&year=not.gt.soon                                        | []
            """)
    void answers(String target, String expected) {
        client.get(target).expect(200, expected);
    }

    @Test
    void aRejectionReachesTheCallerInPostgrestsFormBeforeAnyCall() {
        assertThat(client.get("/films?select=lists(*)")
                        .expect(300)
                        .json()
                        .get("code")
                        .asText())
                .isEqualTo("PGRST201");
        assertThat(service.calls()).isEmpty();
    }

    @Test
    void lettersThatCannotBeFoldedHangNothingInTheRowsOrInLike() {
        service.json("/films", "[{'id':1,'title':'x\\u1c80'},{'id':2,'title':'xy'}]");
        client.get("/films?select=id&title=imatch.x%D0%B2").expect(200, "[{'id':1}]");
        client.get("/films?select=id&title=ilike._%E1%B2%80").expect(200, "[{'id':1}]");
    }

    @Test
    void aPreflightIsOnlyProxied() {
        service.on("OPTIONS", "/films", seen -> seen.reply(200, "OK", "Content-Type", "text/plain"));
        assertThat(client.send("OPTIONS", "/films?select=title", null)
                        .expect(200)
                        .text())
                .isEqualTo("OK");
    }

    @Test
    void rowsThatAreDroppedCauseNoLookupUnlessTheFilterNeedsIt() {
        client.get("/films?select=roles(part),directors!inner()&year=gt.2000&order=id&limit=1")
                .expect(200, "[{'roles':[]}]");
        assertThat(service.lines()).containsExactly("GET /films", "GET /directors?ids=1", "GET /roles?film_id=2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            id=in.(2,1)&year=gte.2000   | /films?ids=2,1&from=2000
            id=eq.2&director_id=eq.1    | /films?ids=2
            id=eq.2.0                   | /films
            id=not.eq.1&year=lt.2020    | /films
            id=eq.2&page=1              | /films?page=1
            """)
    void aFilterIsPushedDownOnlyWhereTheAnswerIsTheSame(String filters, String asked) {
        client.get("/films?select=id&" + filters).expect(200, "[{'id':2}]");
        assertThat(service.lines()).containsExactly("GET " + asked);
    }

    @Test
    void itReadsOnUntilTheAnswerIsCertainAndLinksToTheRest() {
        service.on("GET", "/films", seen -> {
            int page = Integer.parseInt(requireNonNullElse(seen.param("page"), "1"));
            seen.reply(
                    200,
                    "{\"count\":8,\"next\":%s,\"data\":[{\"id\":%d},{\"id\":%d}]}"
                            .formatted(page < 4 ? "\"/films?page=" + (page + 1) + "\"" : null, 2 * page - 1, 2 * page),
                    "Link",
                    "</films?page=4>; rel=last, </help>; rel=help");
        });
        Response first = client.get("/films?select=id&id=gt.1&limit=2", "Cookie", "s=1")
                .expect(
                        200,
                        "{'count':null,'next':'" + client.url()
                                + "/films?select=id&id=gt.1&limit=2&offset=2','data':[{'id':2},{'id':3}]}");
        assertThat(first.header("Link")).isEqualTo("</help>; rel=help");
        assertThat(service.calls()).extracting(call -> call.header("Cookie")).containsExactly("s=1", "s=1");
        assertThat(client.get("/films?select=id&id=gt.1&offset=6", "Prefer", "count=exact")
                        .expect(206, "{'count':7,'next':null,'data':[{'id':8}]}")
                        .header("Content-Range"))
                .isEqualTo("6-6/7");
    }

    @Test
    void aFailureThatWouldChangeTheRowsFailsEvenUnderOmit() {
        service.on("GET", "/directors", seen -> seen.reply(500, "{}"));
        assertThat(client.get("/lenient/films/1?select=directors(id)")
                        .expect(200, "{'directors':null}")
                        .header("Inlay-Partial"))
                .isEqualTo("directors=502");
        assertThat(client.get("/lenient/films?select=id,directors!inner()")
                        .expect(502)
                        .json()
                        .has("message"))
                .isTrue();
        client.get("/lenient/films?select=directors(id)&order=directors(id)").expect(502);
    }

    @Test
    void aFilterOnAWriteIsRefusedUnlessTheRouteTrustsItsService() {
        service.on("PATCH", "/films", seen -> seen.reply(200, "[{\"id\":1,\"director_id\":1}]"));
        Stream.of("id=eq.1", "or=(id.eq.1)", "select=id&limit=1", "select=directors!inner(id)")
                .forEach(query -> client.send("PATCH", "/films?" + query, "{}").expect(400));
        assertThat(service.calls()).isEmpty();
        client.send("PATCH", "/trusting/films?id=eq.1&select=directors(name)&directors.id=eq.1", "{}")
                .expect(200, "[{'directors':{'name':'Ida'}}]");
        assertThat(service.await(1)).hasToString("PATCH /films?id=eq.1");
    }

    @Test
    void aCycleOfEmbedsEndsAtALimitAndAHeapOfConditionsToo() {
        service.table(
                "/films",
                IntStream.range(0, 300)
                        .mapToObj(n -> "{'id':" + n + ",'director_id':1,'title':'" + "a".repeat(200) + "'}")
                        .toList()
                        .toString());
        assertThat(client.get("/films?select=" + "directors(films(".repeat(4) + "id" + ")".repeat(8))
                        .expect(422)
                        .text())
                .contains("max-entities");
        assertThat(client.get("/films?select=id," + "directors!inner(films!inner(".repeat(4) + ")".repeat(8))
                        .expect(200)
                        .json())
                .hasSize(300);
        assertThat(client.get("/films?select=id&or=(" + "title.match.b{999},".repeat(20) + "id.eq.1)")
                        .expect(422)
                        .text())
                .contains("too much work");
    }
}
