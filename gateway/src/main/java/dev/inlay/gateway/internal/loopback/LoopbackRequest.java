package dev.inlay.gateway.internal.loopback;

import dev.inlay.internal.http.Certificates;
import dev.inlay.internal.vertx.PortLimits;
import dev.inlay.model.Tls;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A request that the program sends to its own engine, without the traffic port. It gets a temporary loopback port,
 * which serves only this request's connection.
 */
public record LoopbackRequest(HttpMethod method, String target, MultiMap headers, String body) {
    private static final String LOOPBACK = "127.0.0.1";

    /**
     * Sends the request to a handler, and reads the response.
     *
     * @param tls the traffic port's, so that services and links get the scheme that callers use
     */
    public <T> Future<T> send(
            Vertx vertx,
            @Nullable Tls tls,
            Handler<HttpServerRequest> handler,
            Function<HttpClientResponse, Future<T>> reader) {
        AtomicReference<SocketAddress> caller = new AtomicReference<>();
        HttpServer server = server(vertx, tls).requestHandler(request -> {
            if (isFrom(request, caller.get())) {
                handler.handle(request);
            } else {
                request.connection().close();
            }
        });
        HttpClientAgent client = client(vertx, tls != null);
        return server.listen(0, LOOPBACK)
                .compose(listening -> client.request(method, listening.actualPort(), LOOPBACK, target))
                .compose(request -> {
                    caller.set(request.connection().localAddress());
                    request.headers().setAll(headers);
                    return (body.isEmpty() ? request.send() : request.send(Buffer.buffer(body))).compose(reader);
                })
                .eventually(client::close)
                .eventually(server::close);
    }

    private static boolean isFrom(HttpServerRequest request, @Nullable SocketAddress caller) {
        SocketAddress remote = request.remoteAddress();
        return caller != null
                && remote.port() == caller.port()
                && remote.hostAddress().equals(caller.hostAddress());
    }

    private static HttpServer server(Vertx vertx, @Nullable Tls tls) {
        HttpServerOptions options = new HttpServerOptions()
                .setMaxInitialLineLength(PortLimits.MAX_LINE_BYTES)
                .setMaxHeaderSize(PortLimits.MAX_HEADER_BYTES);
        return vertx.createHttpServer(
                tls == null ? options : options.setSsl(true).setKeyCertOptions(Certificates.identity(tls)));
    }

    private static HttpClientAgent client(Vertx vertx, boolean secure) {
        // The peer is the socket that this process has just bound, so its certificate proves nothing more.
        return vertx.createHttpClient(new HttpClientOptions()
                .setMaxHeaderSize(2 * PortLimits.MAX_HEADER_BYTES)
                .setSsl(secure)
                .setTrustAll(true)
                .setVerifyHost(false));
    }

    /** Shows no part of the request, because its headers may be credentials. */
    @Override
    public String toString() {
        return "LoopbackRequest";
    }
}
