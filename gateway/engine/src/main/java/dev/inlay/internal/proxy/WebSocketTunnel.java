package dev.inlay.internal.proxy;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.spi.Unanswered;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.NetSocket;

/** Passes a WebSocket upgrade on, and then its bytes both ways. */
public final class WebSocketTunnel implements UpstreamExchange.Receiver {
    private final RequestContext visit;
    private final ProxyCall forward;
    private final ResponseStreamer refusal;

    public WebSocketTunnel(RequestContext visit) {
        this.visit = visit;
        this.forward = new ProxyCall(
                visit,
                WriteInvalidator.NONE,
                HttpMethod.GET,
                headers -> headers.set(HttpHeaders.CONNECTION, "Upgrade").set(HttpHeaders.UPGRADE, "websocket"));
        this.refusal = new ResponseStreamer(visit, forward, null);
    }

    public static boolean isWanted(HttpServerRequest http) {
        return http.headers().contains(HttpHeaders.UPGRADE)
                && http.method() == HttpMethod.GET
                && http.version() == HttpVersion.HTTP_1_1
                && Headers.hasToken(http.headers(), HttpHeaders.UPGRADE, "websocket")
                && Headers.hasToken(http.headers(), HttpHeaders.CONNECTION, "upgrade");
    }

    public void start() {
        visit.onCallerLeft(forward::abort);
        forward.startUpgrade(this);
    }

    @Override
    public void head(HttpClientResponse response) {
        if (response.statusCode() != 101) {
            refusal.head(response);
            return;
        }
        NetSocket service = forward.upgrade();
        service.pause();
        MultiMap headers = visit.http().response().headers();
        Headers.copyEndToEnd(response.headers(), headers);
        headers.set(HttpHeaders.CONNECTION, "Upgrade").set(HttpHeaders.UPGRADE, "websocket");
        visit.http().toNetSocket().onComplete((caller, failure) -> {
            visit.end();
            if (failure == null) {
                join(caller, service);
                join(service, caller);
            } else {
                service.close();
            }
        });
    }

    private static void join(NetSocket from, NetSocket to) {
        from.pipeTo(to).onComplete(ended -> {
            from.close();
            to.close();
        });
    }

    @Override
    public void data(Buffer piece) {
        refusal.data(piece);
    }

    @Override
    public void end() {
        refusal.end();
    }

    @Override
    public void fail(Unanswered failure) {
        refusal.fail(failure);
    }
}
