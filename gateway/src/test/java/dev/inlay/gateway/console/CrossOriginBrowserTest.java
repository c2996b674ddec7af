package dev.inlay.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Rig;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A page on another origin calls the gateway, in Chromium. */
@NeedsPrograms
class CrossOriginBrowserTest {
    private static final String ORDERS = "[{'id':1,'land_id':'NL'},{'id':2,'land_id':'NL'},{'id':3,'land_id':'NL'}]";

    /** The request has credentials and headers that need a preflight. */
    private static final String FETCH = """
            const [url, done] = arguments;
            fetch(url, {credentials: 'include', headers: {Authorization: 'Bearer ann', Prefer: 'count=exact'}}).then(
              async response => done({
                status: String(response.status),
                range: String(response.headers.get('Content-Range')),
                partial: String(response.headers.get('Inlay-Partial')),
                body: await response.text()}),
              failure => done({status: failure.message}));""";

    private static Browser browser;

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock site =
            new Mock().on("GET", "/*", seen -> seen.reply(200, "<title>Shop</title>", "Content-Type", "text/html"));
    private final String origin = rig.closing(site).url().replace("127.0.0.1", "app.test");
    private final Mock shop = rig.mock("SHOP").on("GET", "/lands", seen -> seen.reply(500, "{}"));
    private Client gateway;

    @BeforeAll
    static void startBrowser() {
        browser = new Browser();
    }

    @AfterAll
    static void quitBrowser() {
        browser.close();
    }

    private void open(String top) {
        gateway = rig.serve(top + """

                services: {shop: {url: "${SHOP}", retries: 0, timeout: 1h}}
                resources:
                  lands: {service: shop, find: {id: "/lands?ids={keys}"}}
                  orders: {service: shop, references: {land: {from: land_id, to: lands}}}
                routes:
                  - {path: /orders, returns: orders, plugins: [select]}
                  - {path: /lenient/orders, strip-prefix: /lenient, returns: orders, plugins: [select], on-error: omit}
                """);
        browser.open(origin);
    }

    @SuppressWarnings("unchecked")
    private Map<String, String> fetch(String target) {
        return (Map<String, String>) browser.driver.executeAsyncScript(FETCH, gateway.url() + target);
    }

    private void assertReadsAnErrorACountAndInlayPartial() {
        assertThat(fetch("/orders?select=id&limit=2")).containsEntry("range", "0-1/3");
        assertThat(fetch("/lenient/orders?select=id,land(id)"))
                .containsEntry("status", "200")
                .containsEntry("partial", "lands=502");
        Map<String, String> error = fetch("/orders?select=id,land(id)");
        assertThat(error).containsEntry("status", "502");
        assertThat(error.get("body")).contains("'lands'");
    }

    @Test
    void whereTheServiceAllowsThePageItReadsWhatTheGatewayAdds() {
        String[] allows = {
            "Access-Control-Allow-Origin", origin,
            "Access-Control-Allow-Credentials", "true",
            "Access-Control-Allow-Headers", "authorization, prefer"
        };
        shop.json("/orders", ORDERS, allows).on("OPTIONS", "/orders", seen -> seen.reply(204, "", allows));
        open("");

        assertReadsAnErrorACountAndInlayPartial();
    }

    @Test
    void withCorsTheServiceNeedsToKnowNothingAndOtherPagesReadNothing() {
        shop.json("/orders", ORDERS);
        open("cors: {origins: ['" + origin + "'], credentials: true}");

        assertReadsAnErrorACountAndInlayPartial();
        assertThat(fetch("/orders?select=id(").get("body")).contains("PGRST100");

        browser.open(origin.replace("app.test", "other.test"));
        assertThat(fetch("/orders?select=id")).containsEntry("status", "Failed to fetch");
    }
}
