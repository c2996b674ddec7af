package dev.inlay.gateway.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import io.netty.buffer.Unpooled;
import io.vertx.core.net.impl.ConnectionBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InterimResponsesTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void everyInterimResponseIsReadPastAndTheConnectionStaysInStep() {
        Mock shop = rig.mock("SHOP")
                .on("*", "/orders", seen -> late(seen, 201, "{\"land_id\":\"NL\"}"))
                .on("GET", "/lands", seen -> late(seen, 200, "[{\"id\":\"NL\"}]"));
        Client client = rig.serve("""
                services: {shop: {url: "${SHOP}"}}
                resources:
                  lands: {service: shop, find: {id: "/lands?ids={keys}"}}
                  orders: {service: shop, references: {land: {from: land_id, to: lands}}}
                routes: [{path: /orders, returns: orders, plugins: [expand]}]
                """);

        Response created = client.send("POST", "/orders", "{}").expect(201, "{'land_id':'NL'}");
        assertThat(created.header("X-Early")).isNull();
        assertThat(client.send("HEAD", "/orders", null).expect(201).body()).isEmpty();
        client.send("POST", "/orders?expand=land", "{}").expect(201, "{'land_id':'NL','land':{'id':'NL'}}");
        assertThat(shop.lines()).containsExactly("POST /orders", "HEAD /orders", "POST /orders", "GET /lands?ids=NL");
    }

    /** Writes interim responses below the mock's HTTP encoder, and then the final one. */
    private static void late(Seen seen, int status, String json) {
        for (int interim : new int[] {102, 100, 103, 102, 199}) {
            ((ConnectionBase) seen.request().connection())
                    .channel()
                    .pipeline()
                    .firstContext()
                    .writeAndFlush(
                            Unpooled.copiedBuffer("HTTP/1.1 " + interim + " Wait\r\nX-Early: 1\r\n\r\n", ISO_8859_1));
        }
        seen.reply(status, json, "Content-Length", "" + json.length());
    }
}
