package dev.inlay.embed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.json.Json;
import dev.inlay.spi.FieldProblem;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeExchange;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.FakeRow;
import dev.inlay.testkit.TestRoute;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EmbedTest {
    private final TestRoute route = new TestRoute("""
            limits: {max-depth: 2}
            services: {bank: {url: "http://bank.test", items: results}}
            resources:
              users: {service: bank, id-pattern: 'U\\d+', get: "/users/{id}"}
              shops: {service: bank, get: "/shops/{id}"}
            routes: [{path: /*, service: bank, plugins: [embed]}]
            """);
    private final FakeRow ada = FakeRow.of("{'id':'U1'}");

    private FakeExchange embedOwner(String body) {
        return route.get("/o?embed=owner", body, row -> row.refers("owner", route.resource("users"), ada));
    }

    @Test
    void namesAreMergedIntoOneTreeAndTheParameterIsNotForwarded() {
        FakeRequest request = FakeRequest.get("/o?embed=owner.boss,%20shop&page=2&embed=owner");
        Plan plan = route.plan(request).plan();

        assertThat(plan.steps()).extracting(step -> ((Plan.Field) step).path()).containsExactly("owner", "shop");
        assertThat(plan.depth()).isEqualTo(2);
        assertThat(request.forwarded()).isEqualTo("/o?page=2");
    }

    @Test
    void aNameDeeperThanMaxDepthIsRejected() {
        assertThat(route.rejection(FakeRequest.get("/o?embed=a.b.c"))).hasMessageContaining("max-depth, 2");
    }

    @Test
    void aBareArrayIsWrappedAndEachEntityComesOnce() {
        FakeExchange exchange = embedOwner("[{'owner':'U1'}, {'owner':'U1'}]");

        assertThat(exchange.response())
                .isEqualTo("{'results':[{'owner':'U1'}, {'owner':'U1'}],'_embedded':{'U1':{'id':'U1'}}}");
        assertThat(exchange.counted()).isOne();
    }

    @Test
    void nestedEntitiesJoinTheRootsEmbeddedAndACycleEnds() {
        FakeRow clerk = FakeRow.of("{'id':'U2','boss':'U3'}");
        FakeRow boss = FakeRow.of("{'id':'U3','boss':'U2'}").refers("boss", route.resource("users"), clerk);
        clerk.refers("boss", route.resource("users"), boss);

        assertThat(route.get("/o?embed=by.boss", "{'by':'U2'}", row -> row.refers("by", route.resource("users"), clerk))
                        .response())
                .isEqualTo("{'by':'U2','_embedded':{'U2':{'id':'U2','boss':'U3'},'U3':{'id':'U3','boss':'U2'}}}");
    }

    @Test
    void anIdThatMatchesNoPatternCarriesItsResource() {
        FakeRow shop = FakeRow.of("{'id':7}");

        assertThat(route.get("/o?embed=shop", "{'shop':7}", row -> row.refers("shop", route.resource("shops"), shop))
                        .response())
                .isEqualTo("{'shop':7,'_embedded':{'shops:7':{'id':7}}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'x':1.10}   | {'x':1.10,'U1':{'id':'U1'}}
            {'U1':'old'} | {'U1':{'id':'U1'}}
            null         | {'U1':{'id':'U1'}}
            []           | {'U1':{'id':'U1'}}
            """)
    void theServicesOwnEmbeddedIsMergedIntoWhereItStands(String own, String merged) {
        assertThat(embedOwner("{'_embedded':" + own + ",'owner':'U1'}").response())
                .isEqualTo("{'_embedded':" + merged + ",'owner':'U1'}");
    }

    @Test
    void anEmbeddedThatCannotBeMergedIntoIsNeverOverwritten() {
        assertThatThrownBy(() -> embedOwner("{'_embedded':[1],'owner':'U1'}"))
                .isInstanceOfSatisfying(
                        Problem.class, problem -> assertThat(problem.status()).isEqualTo(502));
    }

    @Test
    void onlyAWrongFieldIsReportedAsAValidationError() {
        Plan.Field field = (Plan.Field)
                route.plan(FakeRequest.get("/o?embed=nope")).plan().steps().get(0);
        Json error = route.errorBody(FieldProblem.notFound(field))
                .get("detail")
                .children()
                .get(0);

        assertThat(error.get("loc")).hasToString("[\"query\",\"embed\"]");
        assertThat(error.get("msg").text()).isEqualTo("field 'nope' not found in this entity");
        assertThat(route.errorBody(new Problem(504, "Too slow")).get("detail").text())
                .isEqualTo("Too slow");
    }
}
