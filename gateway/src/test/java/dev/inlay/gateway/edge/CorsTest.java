package dev.inlay.gateway.edge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class CorsTest extends EdgeRig {
    private static final String APP = "https://app.test";
    private static final String POLICY = "cors: {origins: ['HTTPS://App.test:443/'], credentials: true, max-age: 10m}";
    private static final String[] FROM_APP = {"Origin", APP};
    private static final String[] ALLOWS = {
        "Access-Control-Allow-Origin", APP,
        "Access-Control-Allow-Credentials", "true",
        "Access-Control-Expose-Headers", "X-Rate-Limit"
    };

    private static void assertReadable(Response response, String... exposed) {
        assertThat(response.header("Access-Control-Allow-Origin")).isEqualTo(APP);
        assertThat(response.header("Access-Control-Allow-Credentials")).isEqualTo("true");
        assertThat(response.header("Access-Control-Expose-Headers").split(", "))
                .contains("Inlay-Partial", "Inlay-Stale", "Content-Range", "Link", "ETag", "Idempotent-Replayed")
                .containsAll(List.of(exposed))
                .doesNotHaveDuplicates();
    }

    private static void assertNoCors(Response response) {
        assertThat(response.headers().map().keySet())
                .noneMatch(name -> name.toLowerCase(Locale.ROOT).startsWith("access-control-"));
    }

    private Response preflight(String target, String origin, String method) {
        return client.send(
                "OPTIONS",
                target,
                null,
                "Origin",
                origin,
                "Access-Control-Request-Method",
                method,
                "Access-Control-Request-Headers",
                "authorization,prefer");
    }

    @Test
    void whereTheServiceAllowsAnOriginAPluginsResponsesAndErrorsAreReadable() {
        serve("");
        shop.json("/orders/1", ORDER, ALLOWS);
        assertThat(client.get("/orders/1", FROM_APP).header("Access-Control-Expose-Headers"))
                .isEqualTo("X-Rate-Limit");
        Response composed = client.get("/orders/1?expand=land", FROM_APP).expect(200);
        assertReadable(composed, "X-Rate-Limit");
        assertReadable(client.get("/orders/1?expand=land", "Origin", APP, "If-None-Match", composed.header("ETag"))
                .expect(304));

        geo.on("GET", "/lands", seen -> seen.reply(429, "{}", "Retry-After", "1", "Access-Control-Allow-Origin", "*"));
        Response failed = client.get("/orders/1?expand=land", FROM_APP).expect(429);
        assertReadable(failed, "Retry-After");
        assertThat(failed.header("Vary")).isEqualTo("Origin");

        shop.on("GET", "/orders/1", seen -> seen.reply(200, "{broken", ALLOWS));
        assertReadable(client.get("/orders/1?select=id", FROM_APP).expect(502));
    }

    @Test
    void aLookupCannotAllowAnOrigin() {
        serve("");
        for (int status : new int[] {200, 401}) {
            geo.on("GET", "/lands", seen -> seen.reply(status, "[{\"id\":\"NL\"}]", ALLOWS));

            assertNoCors(client.get("/orders/1?expand=land", FROM_APP).expect(status));
        }
    }

    @Test
    void aFailedCompoundWriteKeepsTheHeadersOfItsRoot() {
        client = rig.serve("""
                services: {shop: {url: "${SHOP}"}}
                resources:
                  lines: {service: shop, get: "/lines/{id}"}
                  orders: {service: shop, get: "/orders/{id}", includes: {lines: /orders/this/lines}}
                routes: [{path: /orders, returns: orders, plugins: [inclusion]}]
                """);
        shop.on("POST", "/orders", seen -> seen.reply(201, "{\"id\":1}", ALLOWS))
                .on("POST", "/orders/1/lines", seen -> seen.reply(422, "{}"))
                .on("DELETE", "/orders/1", seen -> seen.reply(204, ""));
        String body = "{'data':{'attributes':{}},'included':{'lines':"
                + "[{'method':'post','uri':'/orders/this/lines','attributes':{}}]}}";

        assertReadable(client.send("POST", "/orders", body, FROM_APP).expect(422), "X-Rate-Limit");
    }

    @Test
    void aPreflightIsRoutedByTheMethodThatItAsksForAndReachesNoService() {
        serve(POLICY);

        Response allowed = preflight("/orders/1?select=id(", APP, "PATCH").expect(204);

        assertThat(List.of("Allow-Origin", "Allow-Credentials", "Allow-Methods", "Allow-Headers", "Max-Age"))
                .map(name -> allowed.header("Access-Control-" + name))
                .containsExactly(APP, "true", "PATCH", "authorization,prefer", "600");
        preflight("/orders/1", APP, "DELETE").expect(404);
        assertNoCors(preflight("/orders/1", "https://other.test", "PATCH"));
        assertThat(shop.lines()).isEmpty();
    }

    @Test
    void withNoPolicyAPreflightGoesToTheServiceAndSoDoesAnyOtherOptions() {
        serve("");
        shop.on("OPTIONS", "/*", seen -> seen.reply(200, "", "Access-Control-Allow-Methods", "PUT"));

        assertThat(preflight("/v2/orders", APP, "PUT").header("Access-Control-Allow-Methods"))
                .isEqualTo("PUT");
        client.send("OPTIONS", "/open/x", null, FROM_APP).expect(200);
        preflight("/open/y", APP, "PUT").expect(204);

        assertThat(shop.lines()).containsExactly("OPTIONS /orders", "OPTIONS /x");
    }

    @Test
    void aPolicyReplacesTheServicesHeadersOnEveryResponse() {
        serve(POLICY);
        shop.json(
                "/orders/1",
                ORDER,
                "Access-Control-Allow-Origin",
                "*",
                "Access-Control-Expose-Headers",
                "X-Left, ETag");

        assertReadable(client.get("/orders/1", FROM_APP).expect(200), "X-Left");
        assertReadable(client.get("/orders/1?expand=land", FROM_APP).expect(200), "X-Left");
        assertReadable(client.get("/orders/1?select=id(", FROM_APP).expect(400));
        assertReadable(client.get("/nowhere", FROM_APP).expect(404));
        assertReadable(client.get("/orders/..;/x", FROM_APP).expect(400));
        shop.on("GET", "/orders/1", seen -> seen.drop());
        assertReadable(client.get("/orders/1", FROM_APP).expect(502));
    }

    @Test
    void otherOriginsGetNothingUnlessTheRouteHasAPolicyOfItsOwn() {
        serve(POLICY);
        shop.json("/orders/1", ORDER, "Access-Control-Allow-Origin", "*", "Vary", "Accept");

        for (String origin : List.of("https://app.test.other.test", "http://app.test", APP + ":8443", "null")) {
            assertNoCors(client.get("/orders/1", "Origin", origin).expect(200));
        }
        assertThat(client.get("/orders/1").header("Vary")).isEqualTo("Accept, Origin");
        Response open = client.get("/open/orders/1", "Origin", "https://other.test");
        assertThat(open.header("Access-Control-Allow-Origin")).isEqualTo("*");
        assertThat(open.header("Access-Control-Allow-Credentials")).isNull();
    }
}
