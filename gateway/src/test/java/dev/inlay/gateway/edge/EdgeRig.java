package dev.inlay.gateway.edge;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.extension.RegisterExtension;

/** For tests of how the gateway looks from outside. The shop has orders, and geo has lands, which anyone may see. */
abstract class EdgeRig {
    static final String ORDER = "{'id':1,'land_id':'NL'}";

    @RegisterExtension
    final Rig rig = new Rig();

    final Mock shop = rig.mock("SHOP").json("/orders/1", ORDER);
    final Mock geo = rig.mock("GEO").json("/lands", "[{'id':'NL'}]");
    Client client;

    /** Serves the file, with further top-level keys. */
    void serve(String top) {
        client = rig.serve(top + """

                services:
                  shop: {url: "${SHOP}${BASE:}", timeout: 1h}
                  geo: {url: "${GEO}", timeout: 1h, retries: 0, forward-headers: [], breaker: {failures: 100}}
                resources:
                  lands: {service: geo, find: {id: "/lands?ids={keys}"}}
                  orders:
                    service: shop
                    get: /orders/{id}
                    items: rows
                    next: ${NEXT:next}
                    references: {land: {from: land_id, to: lands}}
                    links: {origin: {to: orders, url: "{+origin_url}"}}
                routes:
                  - {path: /orders/*, returns: orders, plugins: [expand, select], methods: [GET, POST, PATCH]}
                  - {path: /v2/*, strip-prefix: /v2, returns: orders, plugins: [expand, select], on-error: omit}
                  - {path: /open/*, strip-prefix: /open, service: shop, cors: {origins: "*"}}
                  - {path: "/t/{tenant}/*", strip-prefix: "/t/{tenant}", service: shop, rewrite-cookies: true}
                  - {path: /login, service: shop, rewrite-cookies: true}
                """);
    }
}
