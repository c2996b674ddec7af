package dev.inlay.gateway.edge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ForwardedHeadersTest extends EdgeRig {
    private static final String[] PROXY = {
        "X-Forwarded-Proto", "https",
        "X-Forwarded-Host", "api.test",
        "X-Forwarded-Port", "8443",
        "X-Forwarded-Prefix", "/Shop/",
        "Forwarded", "for=192.0.2.7;host=\"old.test\""
    };

    private String told(String target, String... headers) {
        shop.forget();
        client.get(target, headers);
        return told(shop.await(1));
    }

    private static String told(Seen call) {
        return Stream.of("X-Forwarded-Proto", "X-Forwarded-Host", "X-Forwarded-Port", "X-Forwarded-Prefix", "Forwarded")
                .map(call::header)
                .toList()
                .toString();
    }

    private String location(String target, String written, String... headers) {
        shop.on("POST", "/*", seen -> seen.reply(201, "{}", "Location", written));
        return client.send("POST", target, "{}", headers).expect(201).header("Location");
    }

    private List<String> cookies(String target, String... written) {
        shop.on("GET", "/*", seen -> {
            seen.request().response().headers().add("Set-Cookie", List.<String>of(written));
            seen.reply(200, "{}");
        });
        return client.get(target).headers().allValues("Set-Cookie");
    }

    @Test
    void aServiceIsToldThePublicPortAndPrefixAndNeverTheCallersOwn() {
        serve("");
        String host = client.url().substring("http://".length());
        String port = host.split(":")[1];

        assertThat(told("/v2/orders/1", PROXY)).isEqualTo("[http, %s, %s, /v2, null]", host, port);
        assertThat(told("/t/a,b;c/orders/1")).contains("/t/a%2Cb%3Bc, ");
        shop.forget();
        try (Wire wire = client.connect()) {
            wire.get("/orders/1", "X-Forwarded-Prefix: /x").readHead();
        }
        assertThat(told(shop.await(1))).isEqualTo("[http, gateway.test, 80, null, null]");
    }

    @Test
    void aTrustedProxysValuesReachServicesAndLinks() {
        serve("trust-forwarded: true");

        assertThat(told("/v2/orders/1", PROXY)).startsWith("[https, api.test, 8443, /Shop/v2, for=192.0.2.7");
        assertThat(told(
                        "/orders/1",
                        "X-Forwarded-Proto",
                        "https",
                        "X-Forwarded-Host",
                        "[::1]",
                        "X-Forwarded-Port",
                        "x"))
                .isEqualTo("[https, [::1], 443, null, null]");
        assertThat(told("/orders/1", "X-Forwarded-Prefix", "//a/../b, http://other.test, /c?d, /e"))
                .contains(" /b/e, ");
        for (String written : List.of(
                shop.url() + "/orders/7", "https://api.test:8443/Shop/v2/orders/7", "http://old.test/orders/7")) {
            assertThat(location("/v2/orders", written, PROXY)).isEqualTo("https://api.test:8443/Shop/v2/orders/7");
        }
        assertThat(location("/orders", "/orders/7", PROXY)).isEqualTo("/Shop/orders/7");
        assertThat(location(
                        "/orders",
                        shop.url() + "/orders/7",
                        "X-Forwarded-Proto",
                        "https",
                        "X-Forwarded-Host",
                        "api.test",
                        "X-Forwarded-Port",
                        "80"))
                .isEqualTo("https://api.test/orders/7");
    }

    @Test
    void publicUrlWinsOverTheRequestAndOverATrustedProxy() {
        serve("trust-forwarded: true\npublic-url: https://www.test/api/");

        assertThat(told("/v2/orders/1", PROXY)).startsWith("[https, www.test, 443, /api/v2, ");
        for (String written : List.of(
                "/orders/7",
                "/api/v2/orders/7",
                "https://www.test/api/v2/orders/7",
                "https://127.0.0.1/orders/7",
                shop.url().replace("http:", "https:") + "/orders/7")) {
            assertThat(location("/v2/orders", written, PROXY)).isEqualTo("https://www.test/api/v2/orders/7");
        }
        assertThat(location("/v2/orders", "https://www.test/api/login")).isEqualTo("https://www.test/api/login");
    }

    @Test
    void aLinkGetsItsPrefixExactlyOnce() {
        serve("");

        assertThat(location("/v2/orders", "/v2/orders/7")).isEqualTo("/v2/orders/7");
        assertThat(location("/v2/orders", "/v2")).isEqualTo("/v2/");
        assertThat(location("/v2/orders", "/v20/orders")).isEqualTo("/v2/v20/orders");
        assertThat(location("/v2/orders", client.url() + "/orders/7")).isEqualTo(client.url() + "/v2/orders/7");
        assertThat(location("/v2/v2/orders", "/v2/orders/7")).isEqualTo("/v2/v2/orders/7");
        assertThat(location("/v2/v2/orders", "/v2/v2/orders/7")).isEqualTo("/v2/v2/orders/7");
        assertThat(location("/v2/orders", "http://other.test/v2/orders")).isEqualTo("http://other.test/v2/orders");
    }

    @Test
    void thePrefixMayStandBeforeAServicesBasePathOrInItsPlace() {
        rig.set("BASE", "/api");
        serve("");

        for (String path : List.of("/v2/api/orders/7", "/v2/orders/7", "/api/orders/7")) {
            assertThat(location("/v2/orders", client.url() + path)).isEqualTo(client.url() + "/v2/orders/7");
        }
        assertThat(cookies("/login", "a=1; Path=/api", "b=1; Path=/api/x"))
                .containsExactly("a=1; Path=/", "b=1; Path=/x");
    }

    @Test
    void anAliasAtThePublicHostKeepsItsOwnPath() {
        client = rig.serve("""
                public-url: https://www.test
                services: {shop: {url: "${SHOP}", aliases: https://www.test/legacy}}
                routes: [{path: /*, service: shop}]
                """);

        assertThat(location("/orders", "https://www.test/legacy/orders/7")).isEqualTo("https://www.test/orders/7");
    }

    @Test
    void aRedirectToHttpsIsNotTurnedIntoALoop() {
        serve("");
        String secure = client.url().replace("http:", "https:");

        assertThat(location("/v2/orders", secure + "/orders")).isEqualTo(secure + "/v2/orders");
    }

    @Test
    void urlsBuiltFromTheHeadersAreFollowedAtTheServiceAlone() {
        serve("trust-forwarded: true");
        String[] proxy = {"X-Forwarded-Host", geo.url().substring("http://".length())};
        shop.json(
                        "/orders",
                        "{'rows':[{'id':2,'origin_url':'%s/v2/orders/1{?view}'}],'next':'%<s/v2/more'}"
                                .formatted(geo.url()))
                .json("/more", "{'rows':[{'id':3}]}");

        client.get("/v2/orders?select=id,origin(id)&order=id", proxy)
                .expect(200, "{'rows':[{'id':2,'origin':{'id':1}},{'id':3,'origin':null}],'next':null}");

        assertThat(shop.lines()).containsExactly("GET /orders", "GET /more", "GET /orders/1");
        assertThat(geo.lines()).isEmpty();
    }

    @Test
    void rewriteCookiesDropsTheDomainAndPutsThePrefixOnceBeforeThePath() {
        serve("public-url: https://www.test/api");

        assertThat(cookies(
                        "/t/acme/login",
                        "sid=1; Domain=shop.internal; Path=/account; HttpOnly",
                        "path=Domain=x;path=/;DOMAIN=shop.internal",
                        "told=1; Path=/api/t/acme/account",
                        "plain=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT",
                        "__Host-id=1; Path=/; Secure"))
                .containsExactly(
                        "sid=1; Path=/api/t/acme/account; HttpOnly",
                        "path=Domain=x;path=/api/t/acme",
                        "told=1; Path=/api/t/acme/account",
                        "plain=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT",
                        "__Host-id=1; Path=/; Secure");
        assertThat(cookies("/v2/login", "sid=1; Domain=shop.internal; Path=/"))
                .containsExactly("sid=1; Domain=shop.internal; Path=/");
    }
}
