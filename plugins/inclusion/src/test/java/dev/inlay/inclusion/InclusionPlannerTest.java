package dev.inlay.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.spi.Problem;
import dev.inlay.testkit.FakeRequest;
import dev.inlay.testkit.TestRoute;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InclusionPlannerTest {
    private static final String LINE = "{'method':'post','uri':'/orders/this/lines','attributes':{'n':1}}";

    private final TestRoute route = new TestRoute("""
            services: {shop: {url: "http://shop.test"}}
            resources:
              orders:
                service: shop
                get: /orders/{id}
                includes:
                  lines: /orders/this/lines
                  tags: {uri: /orders/this/tags, send: /tags/, first: true}
                  files: {uri: /orders/this/files, send: /files, set: order_id}
              lines: {service: shop, type: Line}
              tags: {service: shop, type: Tag, get: "/tags/{id}"}
              files: {service: shop, type: File, get: "/files/{id}"}
            routes: [{path: /orders/*, returns: orders, plugins: [inclusion]}]
            """);

    private static String compound(String attributes, String included) {
        return "{'data':{'attributes':" + attributes + "},'included':" + included + "}";
    }

    @Test
    void aWrongPayloadIsRejectedWithItsCause() {
        Map<String, String> wrong = new LinkedHashMap<>();
        wrong.put("{'name':'flat','included':{}}", "data.attributes");
        wrong.put(compound("{}", "[]"), "'included' must be an object");
        wrong.put(compound("{}", "{'Lines':[]}"), "[File, Line, Tag]");
        wrong.put(compound("{}", "{'Line':{}}"), "one array");
        wrong.put(compound("{}", "{'Line':[7]}"), "Line[0] must be an object");
        wrong.put(compound("{}", "{'Line':" + Collections.nCopies(101, LINE) + "}"), "max-included");
        wrong.put(compound("{}", "{'Line':[" + LINE.replace("post", "put") + "]}"), "'post' or 'patch'");
        wrong.put(compound("{}", "{'Line':[" + LINE.replace("this", "2") + "]}"), "must be '/orders/this/lines'");
        wrong.put(compound("{'a':[{'b':{'refid':'x'}}]}", "{}"), "no included resource declares it");
        wrong.put(compound("{}", "{'Line':[" + LINE.replace("1", "[{'refid':'x'}]") + "]}"), "refid");
        wrong.put(
                compound("{}", "{'File':[{'method':'post','uri':'/orders/this/files','attributes':{'Order_ID':2}}]}"),
                "may not give 'order_id'");
        wrong.put(
                compound("{}", "{'Tag':[{'method':'patch','uri':'/orders/this/tags/1','attributes':{}}]}"),
                "cannot be patched");
        for (String id : List.of("", "..", "%2e%2E", "..;x", "..%2F..%2F2", "..%5C2", "1/2", "1?x", "1#x")) {
            wrong.put(
                    compound(
                            "{}",
                            "{'Line':[{'method':'patch','uri':'/orders/this/lines/" + id + "','attributes':{}}]}"),
                    "must be '/orders/this/lines/ID'");
        }
        wrong.forEach((body, cause) -> {
            Problem problem = route.rejection(FakeRequest.of("PATCH", "/orders/1", body));
            assertThat(problem.status()).as(body).isEqualTo(400);
            assertThat(route.errorBody(problem).get("userMessage").text()).contains(cause);
        });
    }

    @Test
    void onlyAPatchMayIncludeAPatch() {
        String body = compound("{}", "{'Line':[{'method':'patch','uri':'/orders/this/lines/5','attributes':{}}]}");

        assertThat(route.rejection(FakeRequest.of("POST", "/orders", body))).hasMessageContaining("only posts");
        assertThat(route.plan(FakeRequest.of("PATCH", "/orders/1", body)).notes())
                .contains("step 3: PATCH shop lines 5 for Line[0]");
    }

    @Test
    void onlyAPostOrPatchWithIncludedAtItsRootIsACompoundWrite() {
        assertThat(route.plan(FakeRequest.of("POST", "/orders", compound("{}", "{}"))))
                .isNotNull();
        assertThat(route.plan(FakeRequest.of("PUT", "/orders/1", compound("{}", "{}"))))
                .isNull();
        assertThat(route.plan(FakeRequest.of("POST", "/orders", "{'data':{'included':{}}}")))
                .isNull();
    }

    @Test
    void aChildMarkedFirstPrecedesTheRootAndALinkToALaterChildComesLast() {
        String body = compound(
                "{'best':{'refid':'l'}}",
                "{'Line':[" + LINE.replace("{'m", "{'refid':'l','m")
                        + "],'Tag':[{'method':'post','uri':'/orders/this/tags','attributes':{}}]}");

        assertThat(route.plan(FakeRequest.of("POST", "/orders", body)).notes())
                .startsWith(
                        "step 1: POST shop /tags/ for Tag[0]",
                        "step 2: POST shop /orders for the orders",
                        "step 3: POST shop /orders/this/lines for Line[0]",
                        "step 4: PATCH the orders to link best");
    }
}
