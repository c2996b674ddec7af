package dev.inlay.gateway.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import io.netty.buffer.Unpooled;
import io.vertx.core.net.impl.ConnectionBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class Http10ServiceTest {
    @RegisterExtension
    final Rig rig = new Rig();

    /** An undo sends its PATCH as soon as its GET has ended, so it would find that connection in the pool. */
    @Test
    void aConnectionThatGaveAnHttp10ResponseIsNotUsedAgain() {
        Mock shop = rig.mock("SHOP");
        shop.on(
                "*",
                "/orders/1",
                seen -> reply(seen, 200, "{\"id\":1,\"sum\":" + (shop.calls().size() > 1 ? 2 : 1) + "}"));
        shop.on("POST", "/lines", seen -> reply(seen, 422, "{}"));
        Client client = rig.serve("""
                services: {shop: {url: "${SHOP}"}}
                resources:
                  lines: {service: shop, get: "/lines/{id}"}
                  orders: {service: shop, get: "/orders/{id}", includes: {lines: {at: lines, send: /lines}}}
                routes: [{path: /orders/*, returns: orders, plugins: [inclusion]}]
                """);

        assertThat(client.send("PATCH", "/orders/1", "{'sum':2,'lines':{}}")
                        .expect(422)
                        .text())
                .contains("rolled-back");
        assertThat(shop.lines())
                .containsExactly("GET /orders/1", "PATCH /orders/1", "POST /lines", "GET /orders/1", "PATCH /orders/1");
    }

    /** Answers below the mock's encoder. The mock then ignores the connection, as a service that is closing it does. */
    private static void reply(Seen seen, int status, String json) {
        String response = "HTTP/1.0 " + status + " Done\r\nContent-Type: application/json\r\nContent-Length: "
                + json.length() + "\r\n\r\n" + json;
        ((ConnectionBase) seen.request().connection())
                .channel()
                .pipeline()
                .firstContext()
                .writeAndFlush(Unpooled.copiedBuffer(response, ISO_8859_1));
    }
}
