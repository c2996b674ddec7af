package dev.inlay.gateway.edge;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RewriteUrlsTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP");
    private final Mock geo = rig.mock("GEO");
    private Client client;

    @BeforeEach
    void serve() {
        client = rig.serve("""
                trust-forwarded: true
                services:
                  shop: {url: "${SHOP}"}
                  geo: {url: "${GEO}/api", forward-headers: []}
                resources:
                  lands:
                    service: geo
                    id: url
                    id-pattern: '${GEO}/api/lands/(?<key>\\w+)'
                    find: {url: "/lands?ids={keys}"}
                    rewrite-urls: [url, capital_url]
                    links: {capital: {to: lands, url: "{+capital_url}"}}
                    cache: {ttl: 1h, ignore-headers: true}
                  orders:
                    service: shop
                    items: rows
                    rewrite-urls: [_links.*.href, land, "@id", files]
                    references: {country: {from: land, to: lands}}
                    links: {first: {to: orders, url: "{+_links.first.href}"}}
                routes:
                  - {path: /orders/*, returns: orders, plugins: [expand, embed, select]}
                  - {path: "/t/{tenant}/orders/*", strip-prefix: "/t/{tenant}", returns: orders, plugins: [expand]}
                  - {path: /geo/lands/*, strip-prefix: /geo, returns: lands}
                  - {path: /do/refund, strip-prefix: /do, service: shop, methods: POST}
                """);
        geo.json("/api/lands", urls("[{'url':'GEO/api/lands/NL','capital_url':'/api/lands/AMS'}]"))
                .json("/api/lands/AMS", urls("{'url':'GEO/api/lands/AMS'}"));
    }

    private String urls(String json) {
        return json.replace("SHOP", shop.url()).replace("GEO", geo.url()).replace("GATEWAY", client.url());
    }

    @Test
    void aNamedUrlPointsAtItsRouteAndEveryOtherByteStays() {
        String order = """
                { "@id" : "%s/orders/1?v=2#top", "total": 1.10, "note": "SHOP/orders/1", "land": null,
                  "files": ["%s/refund", 7],
                  "_links": {"self": {"href": "%s/orders/1{?projection}"}, "many": [{"href": "%s/lands/NL"}],
                    "unrouted": {"href": "SHOP\\/internal"}, "outside": {"href": "GEO/lands/NL"},
                    "foreign": {"href": "https://docs.test/orders/1"}, "relative": {"href": "orders/1"}}}""";
        String written = urls(order.formatted("SHOP", "SHOP", "SHOP", "GEO/api"));
        shop.json("/orders/1", written);

        assertThat(client.get("/orders/1").text()).isEqualTo(written);
        assertThat(client.get("/orders/1?expand=land").text())
                .isEqualTo(urls(order.formatted("GATEWAY", "GATEWAY/do", "GATEWAY", "GATEWAY/geo")));
    }

    @Test
    void aCallerStaysUnderItsOwnPrefixAlsoWhereTheServiceWroteThat() {
        shop.json(
                "/orders/1",
                urls("{'@id':'SHOP/orders/1','files':['GATEWAY/t/acme/orders/2','/orders/3'],'land':null}"));

        client.get("/t/acme/orders/1?expand=land")
                .expect(
                        200,
                        urls("{'@id':'GATEWAY/t/acme/orders/1','land':null,"
                                + "'files':['GATEWAY/t/acme/orders/2','/t/acme/orders/3']}"));
    }

    @Test
    void referencesAndLinksStillFollowWhatTheServiceWrote() {
        shop.json("/orders/2", urls("{'land':'GEO/api/lands/NL','_links':{'first':{'href':'SHOP/orders/1'}}}"))
                .json("/orders/1", urls("{'@id':'SHOP/orders/1'}"));
        String land = "{'url':'GATEWAY/geo/lands/NL','capital_url':'/geo/lands/AMS'";

        client.get("/orders/2?expand=land.capital,country,first")
                .expect(
                        200,
                        urls(
                                "{'land':" + land + ",'capital':{'url':'GATEWAY/geo/lands/AMS'}},'country':" + land
                                        + "},"
                                        + "'_links':{'first':{'href':'GATEWAY/orders/1'}},'first':{'@id':'GATEWAY/orders/1'}}"));

        JsonNode embedded = client.get("/orders/2?embed=land").expect(200).json();
        assertThat(embedded.get("_embedded").fieldNames())
                .toIterable()
                .containsExactly(embedded.get("land").asText());
    }

    @Test
    void selectShowsAndFiltersTheRewrittenUrlsOfEveryPage() {
        shop.json("/orders", urls("{'rows':[{'@id':'SHOP/orders/1','land':null}],'next':'/orders/more'}"))
                .json("/orders/more", urls("{'rows':[{'@id':'SHOP/orders/2','land':'GEO/api/lands/NL'}]}"));

        client.get(urls("/orders?select=land,country(url)&land=eq.GATEWAY/geo/lands/NL"))
                .expect(
                        200,
                        urls("{'rows':[{'land':'GATEWAY/geo/lands/NL','country':{'url':'GATEWAY/geo/lands/NL'}}],"
                                + "'next':null}"));
    }

    @Test
    void aCachedEntityIsRewrittenForEachCallerAnew() {
        shop.json("/orders/2", urls("{'land':'GEO/api/lands/NL'}"));

        for (String host : new String[] {"one.test", "two.test"}) {
            assertThat(client.get("/orders/2?expand=land", "X-Forwarded-Host", host)
                            .json()
                            .at("/land/url")
                            .asText())
                    .isEqualTo("http://" + host + "/geo/lands/NL");
        }
        assertThat(geo.lines()).hasSize(1);
    }
}
