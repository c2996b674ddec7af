package dev.inlay.expand;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeExchange;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.FakeRow;
import dev.inlay.testkit.TestRoute;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpandTest {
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
            routes: [{path: /*, returns: films, plugins: [expand]}]
            """);
    private final FakeRow ida = FakeRow.of("{'id':1,'fee':1.10}");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "expand[]=director&expand[]=roles",
                "expand[0]=data.director&expand[1]=roles",
                "expand=director,roles"
            })
    void everySpellingOfTheParameterPlansTheSame(String query) {
        FakeRequest request = FakeRequest.get("/films?" + query + "&page=2");

        assertThat(route.plan(request).plan().steps())
                .extracting(step -> ((Plan.Field) step).path())
                .containsExactly("director", "roles");
        assertThat(request.forwarded()).isEqualTo("/films?page=2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/films?expanded=true", "/films?expand[a]=director", "/films?expand[0][1]=director"})
    void aParameterThatOnlyBeginsLikeItIsTheServices(String target) {
        FakeRequest request = FakeRequest.get(target);

        assertThat(route.plan(request)).isNull();
        assertThat(request.forwarded()).isEqualTo(target);
    }

    @Test
    void aReferenceIsReplacedInPlaceAndEveryCopyIsCounted() {
        FakeExchange exchange = route.get(
                "/films?expand=director_id",
                "{'data':[{'director_id': 1, 'n':1e400}, {'director_id':1}]}",
                row -> row.refers("director_id", route.resource("directors"), ida));

        assertThat(exchange.response())
                .isEqualTo(
                        "{'data':[{'director_id': {'id':1,'fee':1.10}, 'n':1e400}, {'director_id':{'id':1,'fee':1.10}}]}");
        assertThat(exchange.counted()).isEqualTo(2);
    }

    @Test
    void anAbsentEntityKeepsItsIdAndAnEmptyRelationshipIsNullOrAnEmptyList() {
        FakeExchange exchange = route.get(
                "/films/1?expand=director_id,director,roles",
                "{'director_id':9}",
                row -> row.refers("director_id", route.resource("directors"))
                        .relates(route.relation("director"))
                        .relates(route.relation("roles")));

        assertThat(exchange.response()).isEqualTo("{'director_id':9,'director':null,'roles':[]}");
        assertThat(exchange.counted()).isZero();
    }

    @Test
    void entitiesAreExpandedWithinEntities() {
        FakeRow role = FakeRow.of("{'cast_by':1}").refers("cast_by", route.resource("directors"), ida);

        assertThat(route.get(
                                "/films/1?expand=roles.cast_by",
                                "{'id':1}",
                                row -> row.relates(route.relation("roles"), role))
                        .response())
                .isEqualTo("{'id':1,'roles':[{'cast_by':{'id':1,'fee':1.10}}]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            400 | {"type":"invalid_request_error","param":"expand","message":"why"}
            422 | {"type":"invalid_request_error","message":"why"}
            502 | {"type":"api_error","message":"why"}
            """)
    void anErrorSaysWhoseFaultItIs(int status, String error) {
        assertThat(route.errorBody(new Problem(status, "why")).get("error")).hasToString(error);
    }
}
