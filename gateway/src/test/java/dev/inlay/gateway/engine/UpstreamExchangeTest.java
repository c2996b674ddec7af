package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.internal.upstream.ConnectionPool;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.model.Service;
import dev.inlay.spi.Unanswered;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.impl.UnpooledHttpClientConnection;
import io.vertx.core.net.impl.ConnectionBase;
import io.vertx.junit5.VertxExtension;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class UpstreamExchangeTest extends RefsRig implements UpstreamExchange.Receiver {
    /** Each buffer that was read from the socket, with one more reference so that the pool cannot reuse it. */
    private final List<ByteBuf> read = new CopyOnWriteArrayList<>();

    private volatile Channel channel;
    private UpstreamExchange exchange;

    @Test
    void anExchangeThatIsAbortedWhileItsResponseIsPausedFreesEveryBuffer(Vertx vertx) {
        serve("", "", "");
        bank.on("GET", "/big", seen -> seen.reply(200, new byte[8_000_000]));

        Context context = vertx.getOrCreateContext();
        Service service =
                rig.gateway().engine().configuration().catalog().services().get("bank");
        exchange = new UpstreamExchange(
                context,
                new Upstream(service, new ConnectionPool(vertx), rig.clock),
                HttpMethod.GET,
                "/big",
                true,
                this::send,
                this);

        context.runOnContext(turn -> exchange.start());
        Eventually.holds(() ->
                assertThat(channel != null && !channel.config().isAutoRead()).isTrue());
        assertThat(read).anyMatch(buffer -> buffer.refCnt() > 1);
        context.runOnContext(turn -> exchange.abort());

        Eventually.holds(() -> assertThat(channel.isOpen()).isFalse());
        Eventually.holds(() -> assertThat(read).allMatch(buffer -> buffer.refCnt() == 1));
        read.forEach(ByteBuf::release);
    }

    private void send(HttpClientRequest request) {
        channel = ((ConnectionBase) ((UnpooledHttpClientConnection) request.connection()).unwrap()).channel();
        channel.pipeline().addFirst(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext next, Object buffer) {
                read.add(((ByteBuf) buffer).retain());
                next.fireChannelRead(buffer);
            }
        });
        request.end();
    }

    @Override
    public void headers(HttpClientResponse response) {
        exchange.pause();
    }

    @Override
    public void data(Buffer piece) {}

    @Override
    public void end() {}

    @Override
    public void fail(Unanswered failure) {}
}
