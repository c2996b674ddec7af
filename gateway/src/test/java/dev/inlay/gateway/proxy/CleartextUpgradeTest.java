package dev.inlay.gateway.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CleartextUpgradeTest {
    private static final String UPGRADE = "POST /orders HTTP/1.1\r\nHost: gateway.test\r\nUpgrade: h2c\r\n"
            + "Connection: Upgrade, HTTP2-Settings\r\nHTTP2-Settings: AAMAAABkAAQCAAAAAAIAAAAA\r\n";

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void onlyARequestWithNoBodySwitchesToHttp2() {
        Mock shop = rig.mock("SHOP").on("POST", "/orders", seen -> seen.reply(201, "{}"));
        Client client = rig.serve("services: {shop: {url: '${SHOP}'}}\nroutes: [{path: /*, service: shop}]");

        for (String body :
                List.of("Content-Length: 2\r\n\r\n{}", "Transfer-Encoding: chunked\r\n\r\n2\r\n{}\r\n0\r\n\r\n")) {
            try (Wire wire = client.connect()) {
                assertThat(wire.send(UPGRADE + body).readHead()).startsWith("HTTP/1.1 201");
            }
        }
        assertThat(shop.calls())
                .hasSize(2)
                .allMatch(call -> call.text().equals("{}") && call.header("Upgrade") == null);
        try (Wire wire = client.connect()) {
            assertThat(wire.send(UPGRADE + "Content-Length: 0\r\n\r\n").readHead())
                    .startsWith("HTTP/1.1 101");
        }
    }
}
