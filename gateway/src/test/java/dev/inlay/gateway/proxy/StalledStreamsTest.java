package dev.inlay.gateway.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.Wire;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.WriteStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StalledStreamsTest {
    private static final int HALF = 512 * 1024;
    private static final Buffer CHUNK = Buffer.buffer("x".repeat(32_000));

    @RegisterExtension
    final Rig rig = new Rig();

    private final AtomicInteger cut = new AtomicInteger();
    private final Mock shop = rig.mock("SHOP").on("GET", "/endless", this::flood);
    private final Client client = rig.serve("""
            limits: {max-buffered: 1MB}
            services: {shop: {url: "${SHOP}", timeout: 99h}}
            routes: [{path: /*, service: shop, plugins: [embed]}]
            """);

    private void flood(Seen seen) {
        if (seen.header("Upgrade") == null) {
            pour(seen.request().response().setChunked(true).putHeader("Content-Type", seen.header("Accept")));
        } else {
            seen.request().toNetSocket().onSuccess(this::pour);
        }
    }

    private void pour(WriteStream<Buffer> out) {
        out.exceptionHandler(failure -> {});
        out.write(CHUNK).onComplete((written, failure) -> {
            if (failure == null) {
                Vertx.currentContext().runOnContext(turn -> pour(out));
            } else {
                cut.incrementAndGet();
            }
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"Accept: text/event-stream", "Accept: video/mp4", "Connection: Upgrade\r\nUpgrade: websocket"})
    void unreadStreamsShareHalfOfTheMemoryAndAreCutAfterAMinute(String headers) {
        for (int caller = 0; caller < 10; caller++) {
            rig.closing(client.connect()).get("/endless", headers);
        }
        Eventually.holds(() -> assertThat(cut.get()).isPositive());
        assertThat(rig.metric("inlay_buffered_bytes")).isBetween(1.0, (double) HALF);
        shop.json("/rows", "{'refs':[],'text':'" + "x".repeat(100_000) + "'}");
        client.get("/rows?embed=refs").expect(200);

        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofMinutes(1));
            assertThat(cut.get()).isEqualTo(10);
        });
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isZero());
    }

    @Test
    void aReaderThatCatchesUpGetsEveryByteAndBothConnectionsServeOn() {
        String body = "x".repeat(12_000_000) + "end";
        shop.on("GET", "/large", seen -> seen.reply(200, body)).json("/small", "[1]");
        Wire wire = rig.closing(client.connect()).get("/large");
        Eventually.holds(() -> assertThat(rig.metric("inlay_buffered_bytes")).isGreaterThan(64 * 1024));
        wire.readHead();
        assertThat(wire.readUntil("end").length()).isEqualTo(body.length());
        assertThat(wire.get("/small").readUntil("[1]")).contains(" 200 ");
        assertThat(shop.await(2).request().connection())
                .isSameAs(shop.await(1).request().connection());
    }
}
