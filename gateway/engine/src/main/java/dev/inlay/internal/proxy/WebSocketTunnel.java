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

/** Forwards a WebSocket upgrade, and then copies the connection's bytes in both directions. */
public final class WebSocketTunnel implements UpstreamExchange.Receiver {
    private final RequestContext request;
    private final ProxyCall call;
    private final ResponseStreamer refusal;

    public WebSocketTunnel(RequestContext request) {
        this.request = request;
        this.call = new ProxyCall(
                request,
                WriteInvalidator.NONE,
                HttpMethod.GET,
                headers -> headers.set(HttpHeaders.CONNECTION, "Upgrade").set(HttpHeaders.UPGRADE, "websocket"));
        this.refusal = new ResponseStreamer(request, call, null);
    }

    public static boolean isWanted(HttpServerRequest http) {
        return http.headers().contains(HttpHeaders.UPGRADE)
                && http.method() == HttpMethod.GET
                && http.version() == HttpVersion.HTTP_1_1
                && Headers.hasToken(http.headers(), HttpHeaders.UPGRADE, "websocket")
                && Headers.hasToken(http.headers(), HttpHeaders.CONNECTION, "upgrade");
    }

    public void start() {
        request.onCallerLeft(call::abort);
        call.startUpgrade(this);
    }

    @Override
    public void headers(HttpClientResponse response) {
        if (response.statusCode() != 101) {
            refusal.headers(response);
            return;
        }
        NetSocket service = call.upgrade();
        service.pause();
        MultiMap headers = request.http().response().headers();
        Headers.copyEndToEnd(response.headers(), headers);
        headers.set(HttpHeaders.CONNECTION, "Upgrade").set(HttpHeaders.UPGRADE, "websocket");
        request.http().toNetSocket().onComplete((caller, failure) -> {
            request.end();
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
    public void data(Buffer chunk) {
        refusal.data(chunk);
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
