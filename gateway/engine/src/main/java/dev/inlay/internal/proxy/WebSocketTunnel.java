package dev.inlay.internal.proxy;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Backlog;
import dev.inlay.internal.limits.StreamBudget;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.internal.vertx.FatalErrors;
import dev.inlay.internal.vertx.Sockets;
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
        Sockets.setReading(response, false);
        MultiMap headers = request.http().response().headers();
        Headers.copyEndToEnd(response.headers(), headers);
        headers.set(HttpHeaders.CONNECTION, "Upgrade").set(HttpHeaders.UPGRADE, "websocket");
        request.http().toNetSocket().onComplete((caller, failure) -> {
            request.end();
            if (failure == null) {
                Runnable cut = () -> request.context().runOnContext(turn -> {
                    Sockets.cut(caller);
                    Sockets.cut(response.request());
                });
                join(caller, reading -> Sockets.setReading(caller, reading), service, cut);
                join(service, reading -> Sockets.setReading(response, reading), caller, cut);
                Sockets.setReading(response, true);
                service.resume();
            } else {
                Sockets.cut(response.request());
            }
        });
    }

    /** Copies one direction. What its reader has yet to take is counted, and a reader that stalls ends the tunnel. */
    private void join(NetSocket from, Backlog.Source source, NetSocket to, Runnable cut) {
        StreamBudget.Share share = request.memory().openStream(StreamBudget.Kind.USUAL, cut);
        Backlog backlog = new Backlog(share, request.clock(), source, cut);
        to.closeHandler(closed -> backlog.close());
        from.exceptionHandler(FatalErrors::escalate);
        from.handler(chunk -> backlog.add(chunk.length(), to.write(chunk)));
        from.endHandler(ended -> to.close());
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
