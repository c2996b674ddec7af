package dev.inlay.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.FakeRow;
import dev.inlay.testkit.TestRoute;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectTest {
    private final TestRoute route = new TestRoute("""
            services: {cinema: {url: "http://cinema.test", items: data}}
            resources:
              films: {service: cinema, find: {id: "/films?ids={keys}"}}
              actors: {service: cinema, find: {id: "/actors?ids={keys}"}}
              roles:
                service: cinema
                id: [film_id, actor_id]
                find: {film_id: "/roles?film_id={keys}", actor_id: "/roles?actor_id={keys}"}
                references: {film: {from: film_id, to: films}, actor: {from: actor_id, to: actors}}
              lists:
                service: cinema
                find: {film_ids: "/lists?film_ids={keys}", first_id: "/lists?first_id={keys}"}
                references: {entries: {from: film_ids, to: films, many: true}, first: {from: first_id, to: films}}
            routes: [{path: /*, returns: films, plugins: {select: {push: {year.gte: from}}}}]
            """);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            select=id,,title                         | 400 | PGRST100 | column 4
            select=id::money                         | 400 | PGRST100 | text, int
            select=id&span=adj.(1,2)                 | 400 | PGRST100 | 'adj'
            select=id&limit=-1                       | 400 | PGRST100 | whole number
            select=id&title=match.((a{99}){99}){99}  | 400 | PGRST100 | too large
            select=id&title=imatch.%E1%B2%80         | 400 | PGRST100 | without case
            select=id&title=match.(?i)[a-%E2%80%80]  | 400 | PGRST100 | without case
            select=id&roles.part=eq.Cook             | 400 | PGRST108 | roles
            select=roles(*)&order=roles(part)        | 400 | PGRST118 | roles
            select=actorz(*)                         | 400 | PGRST200 | meant 'actors'
            select=lists(*)                          | 300 | PGRST201 | 'lists!entries', 'lists!first'
            """)
    void aWrongQueryIsRejectedWithItsCodeAndCause(String query, int status, String code, String words) {
        Problem problem = route.rejection(FakeRequest.get("/films?" + query));

        assertThat(problem.status()).isEqualTo(status);
        assertThat(route.errorBody(problem).get("code").text()).isEqualTo(code);
        assertThat(route.errorBody(problem).toString()).contains(words);
    }

    @Test
    void patternsAreBoundedTogetherToo() {
        String target = "/films?select=id&title=match(any).{" + "\"a{999}\",".repeat(40) + "b}";

        assertThat(route.errorBody(route.rejection(FakeRequest.get(target))).toString())
                .contains("too large together");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            year=gt.2000                       | [{'id':2}]
            year=not.gt.2000                   | [{'id':1}]
            year=is.null                       | [{'id':3}]
            or=(year.lt.2000,title.ilike.r*)   | [{'id':1},{'id':3}]
            order=year.desc                    | [{'id':3},{'id':2},{'id':1}]
            order=year.desc.nullslast          | [{'id':2},{'id':1},{'id':3}]
            order=title&offset=1&limit=1       | [{'id':3}]
            """)
    void rowsAreFilteredAndOrderedWithSqlsRulesForNull(String query, String expected) {
        String films =
                "[{'id':1,'title':'Salt','year':1991},{'id':2,'title':'Moon','year':2005},{'id':3,'title':'Reel'}]";

        assertThat(route.get("/films?select=id&" + query, films, row -> {}).response())
                .isEqualTo(expected);
    }

    @Test
    void selectedValuesKeepTheirBytesAndTheEnvelopeStays() {
        FakeRow role = FakeRow.of("{'part':'Cook','fee':1e400}");

        assertThat(route.get(
                                "/films?select=cost:budget,roles(fee)",
                                "{'page': 1, 'data':[{'id':1,'budget':1.10}]}",
                                row -> row.relates(route.relation("roles"), role))
                        .response())
                .isEqualTo("{'page': 1, 'data':[{'cost':1.10,'roles':[{'fee':1e400}]}]}");
    }

    @ParameterizedTest
    @CsvSource({"order=id, /films?from=2000", "page=2, /films?page=2"})
    void aFilterIsPushedDownUnlessTheServiceHasParametersOfItsOwn(String other, String forwarded) {
        FakeRequest request = FakeRequest.get("/films?select=id&year=gte.2000&title=eq.Moon&" + other);
        route.plan(request);

        assertThat(request.forwarded()).isEqualTo(forwarded);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            max-keys: 9               # /films?ids=1,2
            count: '/films?ids={key}' # /films?ids=1,2
            join: '|'                 # /films
            each: '({key})'           # /films
            on-404: empty             # /films
            """)
    void aFindIsPushedDownOnlyIfItsKeysAreWrittenPlainly(String setting, String forwarded) {
        FakeRequest request = FakeRequest.get("/films?select=id&id=in.(1,2)");
        new TestRoute("""
                services: {cinema: {url: "http://cinema.test", total: n}}
                resources: {films: {service: cinema, find: {id: {url: "/films?ids={keys}", %s}}}}
                routes: [{path: /*, returns: films, plugins: [select]}]
                """.formatted(setting)).plan(request);

        assertThat(request.forwarded()).isEqualTo(forwarded);
    }

    @ParameterizedTest
    @ValueSource(strings = {"id=eq.1", "or=(id.eq.1)", "select=id&limit=1", "select=roles!inner(part)"})
    void nothingMayNarrowAWrite(String query) {
        assertThat(route.errorBody(route.rejection(FakeRequest.of("PATCH", "/films?" + query, "{}")))
                        .toString())
                .contains("cannot narrow a write");
    }
}
