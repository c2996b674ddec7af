package dev.inlay.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.TestRoute;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What is decided about a plain form with children before any call is made. */
class FormPlanningTest {
    private final TestRoute route = new TestRoute("""
            limits: {max-included: 4}
            services:
              shop: {url: "http://shop.test"}
              rails: {url: "http://rails.test", write-at: task}
            resources:
              orders:
                service: shop
                get: /orders/{id}
                includes:
                  lines: {at: lines, send: /lines, set: order_id}
                  parcels: {at: delivery.parcel, send: /orders/this/parcels}
                  tasks: {at: tasks, send: /tasks, set: order_id}
              lines:
                service: shop
                get: /lines/{id}
                includes: {lines: {at: parts, send: /lines, set: line_id}}
              parcels: {service: shop, get: "/parcels/{id}"}
              tasks: {service: rails, get: "/tasks/{id}"}
            routes: [{path: /orders/*, returns: orders, plugins: [inclusion]}]
            """);

    private void assertRejected(String method, String body, String cause) {
        Problem problem = route.rejection(FakeRequest.of(method, "/orders/1", body));
        assertThat(problem.status()).as(body).isEqualTo(400);
        assertThat(route.errorBody(problem).get("userMessage").text()).contains(cause);
    }

    @Test
    void aMemberHoldsObjectsOrNullAndIsGivenOnce() {
        assertRejected("POST", "{'lines':'awl'}", "'lines' must be an array of objects, one object, or null");
        assertRejected("POST", "{'lines':[{},[{}]]}", "lines[1] must be an object");
        assertRejected("POST", "{'lines':{'parts':[null]}}", "lines.parts[0] must be an object");
        assertRejected("POST", "{'lines':[{}],'l\\u0069nes':[]}", "'lines' is given twice");
        assertRejected("POST", "{'delivery':{'parcel':{}},'delivery.parcel':{}}", "'delivery.parcel' is given twice");
        assertRejected("POST", "{'tasks':{'task':5}}", "tasks must have an object at 'task'");
    }

    @Test
    void aBodyHasOneFormOrTheOtherAndAnIncludeWithoutUriServesOnlyItsOwn() {
        assertRejected("POST", "{'lines':null,'included':{}}", "not both");
        assertRejected(
                "POST",
                "{'data':{'attributes':{}},'included':{'lines':[{'method':'post','uri':'','attributes':{}}]}}",
                "'lines' cannot be included");
    }

    @Test
    void maxIncludedBoundsAResourceThatIncludesItself() {
        String four = "{'lines':{'parts':{'parts':{'parts':{%s}}}}}";
        assertThat(route.plan(FakeRequest.of("POST", "/orders", four.formatted(""))))
                .isNotNull();
        assertRejected("POST", four.formatted("'parts':{}"), "max-included, 4");
    }

    @Test
    void aParentThatIsYetToBeCreatedHasNoOldChildrenAndNoIdToRepeat() {
        assertRejected("POST", "{'lines':{'Order_Id':1}}", "may not give 'order_id'");
        assertRejected("PATCH", "{'lines':{'parts':{'line_id':1}}}", "may not give 'line_id'");
        assertRejected("PATCH", "{'lines':{'parts':{'id':1}}}", "yet to be created");
    }

    @Test
    void aPatchedChildHasOneIdThatIsSafeInAUrlAndAWayToShowItsParent() {
        for (String id : List.of("''", "'..'", "'..;x'", "'1/../2'", "'..\\\\2'", "true", "{}", "[1]")) {
            assertRejected("PATCH", "{'lines':{'id':" + id + "}}", "cannot name a row");
        }
        assertRejected("PATCH", "{'lines':{'ID':2,'id':1}}", "gives 'id' twice");
        assertRejected("PATCH", "{'delivery':{'parcel':{'id':1}}}", "cannot be patched here");
    }

    @Test
    void stepsFollowTheBodysOrderDepthFirstAndOnlyAPatchPatches() {
        String body = "{'tasks':{'task':{'id':3}},'lines':[{'id':5,'parts':[{}]},{}]}";

        assertThat(route.plan(FakeRequest.of("PATCH", "/orders/1", body)).notes())
                .containsSequence(
                        "step 3: PATCH rails tasks 3 for tasks",
                        "step 4: PATCH shop lines 5 for lines[0]",
                        "step 5: POST shop /lines for lines[0].parts[0]",
                        "step 6: POST shop /lines for lines[1]");
        assertThat(route.plan(FakeRequest.of("POST", "/orders", body)).notes())
                .noneMatch(note -> note.contains("PATCH"));
    }
}
