package dev.inlay.gateway.edge;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinksTest extends EdgeRig {
    private String redirect(String method, String target, int status, String location, String... headers) {
        shop.on("*", "/*", seen -> seen.reply(status, "", "Location", location));
        return client.send(method, target, null, headers).expect(status).header("Location");
    }

    @Test
    void aRedirectThatRepeatsTheRequestKeepsThePluginsParameters() {
        serve("trust-forwarded: true");

        assertThat(redirect("GET", "/orders?select=id&state=eq.paid&v=1", 307, shop.url() + "/orders/?v=1#top"))
                .isEqualTo(client.url() + "/orders/?v=1&select=id&state=eq.paid#top");
        assertThat(redirect("HEAD", "/v2/orders?expand=land", 301, "/orders/", "X-Forwarded-Prefix", "/shop"))
                .isEqualTo("/shop/v2/orders/?expand=land");
        assertThat(redirect("GET", "/orders/old?expand=land", 303, "new")).isEqualTo("new?expand=land");
        assertThat(redirect("POST", "/orders?expand=land", 308, "/orders/")).isEqualTo("/orders/?expand=land");
    }

    @Test
    void noOtherLocationGetsThem() {
        serve("");

        for (String location : List.of(
                "/login", "../login", "/nowhere", "https://sso.test/orders/", "//sso.test/orders", "app:orders")) {
            assertThat(redirect("GET", "/orders/1?expand=land", 302, location)).isEqualTo(location);
        }
        for (int status : new int[] {201, 302, 303}) {
            assertThat(redirect("POST", "/orders?expand=land", status, "/orders/1"))
                    .isEqualTo("/orders/1");
        }
    }

    /** The body of the last page of a list, in which SHOP stands for the service's URL. */
    private JsonNode lastPage(String next, String members) {
        rig.set("NEXT", next);
        serve("public-url: https://www.test/api");
        shop.json("/orders", "{'rows':[]," + members.replace("SHOP", shop.url()) + "}");
        return client.get("/v2/orders?page=3&expand=land").expect(200).json();
    }

    @Test
    void theLinksBesideNextAreRewrittenWhereTheyHoldUrls() {
        JsonNode page = lastPage(
                "next", "'previous':'SHOP/orders?page=2','first':'/orders','prev':2,'last':'c9','home':'SHOP/orders'");

        assertThat(List.of("previous", "first", "prev", "last", "home"))
                .map(name -> page.get(name).asText())
                .containsExactly(
                        "https://www.test/api/v2/orders?page=2&expand=land",
                        "https://www.test/api/v2/orders?expand=land",
                        "2",
                        "c9",
                        shop.url() + "/orders");
    }

    @Test
    void theyAreSpeltAsNextIs() {
        for (List<String> style : List.of(
                List.of("_links.next.href", "'_links':{'prev':{'href':'SHOP/orders?page=2'}}", "/_links/prev/href"),
                List.of("next_page_url", "'last_page_url':'SHOP/orders?page=2'", "/last_page_url"),
                List.of("links.after", "'links':{'first':'SHOP/orders?page=2'}", "/links/first"))) {
            assertThat(lastPage(style.get(0), style.get(1)).at(style.get(2)).asText())
                    .isEqualTo("https://www.test/api/v2/orders?page=2&expand=land");
        }
    }

    @Test
    void inAnArrayOfLinksTheyAreTheMembersWithThoseRelations() {
        client = rig.serve("""
                services: {shop: {url: "${SHOP}", items: rows, next: {url: link.url, when: {relation: next}}}}
                resources: {orders: {service: shop}}
                routes: [{path: /orders, returns: orders, plugins: [select]}]
                """);
        shop.json(
                "/orders",
                "{'rows':[],'link':[{'relation':'help','url':'%s/x'},{'relation':'previous','url':'%<s/orders?p=1'}]}"
                        .formatted(shop.url()));

        assertThat(client.get("/orders?select=id").expect(200).json().findValuesAsText("url"))
                .containsExactly(shop.url() + "/x", client.url() + "/orders?p=1&select=id");
    }
}
