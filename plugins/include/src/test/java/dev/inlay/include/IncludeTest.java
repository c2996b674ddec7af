package dev.inlay.include;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeExchange;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.FakeRow;
import dev.inlay.testkit.TestRoute;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IncludeTest {
    private final TestRoute route = new TestRoute("""
            services: {cinema: {url: "http://cinema.test", items: data}}
            resources:
              films:
                service: cinema
                get: /films/{id}
                references: {director: {from: director_id, to: directors}}
              directors: {service: cinema, type: Director, get: "/directors/{id}"}
              roles:
                service: cinema
                id: [film_id, actor_id]
                find: {film_id: "/roles?film_id={keys}"}
                references: {film: {from: film_id, to: films}}
            routes: [{path: /*, returns: films, plugins: [include]}]
            """);
    private final FakeRow ida = FakeRow.of("{'id':1,'fee':1.10}");

    private FakeExchange includeDirector(String body) {
        return route.get("/films?include=director", body, row -> row.relates(route.relation("director"), ida));
    }

    @Test
    void anUnknownNameIsRejectedWithTheValidOnes() {
        Problem problem = route.rejection(FakeRequest.get("/films?include=director,writer"));

        assertThat(problem.status()).isEqualTo(400);
        assertThat(route.errorBody(problem).get("userMessage").text()).contains("'[writer]'", "[director, roles]");
    }

    @Test
    void aBareArrayIsWrappedAndASharedEntityIsIncludedOnce() {
        String related = "'related':{'director':{'count':1,'data':[{'id':1,'type':'Director'}]}}";
        FakeExchange exchange = includeDirector("[{'id':1},{'id':2}]");

        assertThat(exchange.response())
                .isEqualTo("{'data':[{'id':1," + related + "},{'id':2," + related
                        + "}],'included':{'Director':[{'id':1,'fee':1.10}]}}");
        assertThat(exchange.counted()).isOne();
    }

    @Test
    void aCompositeIdIsAnArray() {
        FakeRow role = FakeRow.of("{'film_id':1,'actor_id':'a'}");

        assertThat(route.get("/films/1?include=roles", "{'id':1}", row -> row.relates(route.relation("roles"), role))
                        .response())
                .contains("'roles':{'count':1,'data':[{'id':[1,'a'],'type':'roles'}]}");
    }

    @Test
    void aRelationshipWithNoRowsHasACountOfZeroAndIncludesNothing() {
        assertThat(route.get("/films/1?include=roles", "{'id':1}", row -> {}).response())
                .isEqualTo("{'id':1,'related':{'roles':{'count':0,'data':[]}},'included':{}}");
    }

    @Test
    void theServicesOwnSectionsAreAddedTo() {
        assertThat(includeDirector("{'related':{'own':1},'included':{'Director':[{'id':5}],'Other':[]}}")
                        .response())
                .isEqualTo("{'related':{'own':1,'director':{'count':1,'data':[{'id':1,'type':'Director'}]}},"
                        + "'included':{'Director':[{'id':5},{'id':1,'fee':1.10}],'Other':[]}}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"related", "included"})
    void aSectionThatCannotBeAddedToIsNeverOverwritten(String section) {
        assertThatThrownBy(() -> includeDirector("{'" + section + "':'text'}"))
                .hasMessageContaining("'" + section + "'")
                .isInstanceOfSatisfying(
                        Problem.class, problem -> assertThat(problem.status()).isEqualTo(502));
    }
}
