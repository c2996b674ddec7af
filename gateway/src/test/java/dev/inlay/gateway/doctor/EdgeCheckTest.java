package dev.inlay.gateway.doctor;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EdgeCheckTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock shop = rig.mock("SHOP");

    private String doctor(String resource, String route, String header) {
        String file = """
                services: {shop: {url: "%s"}}
                resources: {orders: {service: shop, %s}}
                routes: [{path: /v2/orders/*, strip-prefix: /v2, returns: orders, %s}]
                """.formatted(shop.url(), resource, route);
        return inlay("doctor", "-c", rig.configure(file), "-H", header).exits(0).out();
    }

    @Test
    void urlsAtAServicesAddressCallForRewriteUrlsUntilAllAreNamedOrHidden() {
        shop.json(
                "/orders",
                ("[{'id':1,'_links':{'self':{'href':'%s/orders/1'},'up':{'href':'%<s/orders'}},"
                                + "'files':[{'url':'%<s/orders/1/pdf'}],'help':'https://docs.test/orders'}]")
                        .formatted(shop.url()));

        assertThat(doctor("", "", "A: b")).contains("set 'rewrite-urls: [\"_links.*.href\", \"files.url\"]'");
        assertThat(doctor("rewrite-urls: [_links.*.href]", "", "A: b")).contains("add \"files.url\" to 'rewrite-urls'");
        assertThat(doctor("rewrite-urls: [_links.*.href], hide: files", "", "A: b"))
                .contains("0 warnings");
    }

    @Test
    void aCookieThatWouldMissTheGatewayCallsForRewriteCookies() {
        for (String attribute : new String[] {"Domain=127.0.0.1", "Path=/orders"}) {
            shop.json("/orders", "[{'id':1}]", "Set-Cookie", "sid=hush-hush; " + attribute);

            assertThat(doctor("", "", "A: b"))
                    .contains("'rewrite-cookies: true'")
                    .doesNotContain("hush");
        }
        assertThat(doctor("", "rewrite-cookies: true", "A: b")).contains("0 warnings");
        shop.json("/orders", "[{'id':1}]", "Set-Cookie", "sid=1; Path=/");
        assertThat(doctor("", "", "A: b")).contains("0 warnings");
    }

    @Test
    void anOriginThatTheServiceDoesNotAllowCallsForCors() {
        shop.json("/orders", "[{'id':1}]");

        assertThat(doctor("", "", "Origin: https://app.test")).contains("set 'cors'");
        assertThat(doctor("", "cors: {origins: '*'}", "Origin: https://app.test"))
                .contains("0 warnings");
    }
}
