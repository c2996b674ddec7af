package dev.inlay.gateway.internal.console;

import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.http.Certificates;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.model.Tls;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.SocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Runs a request from the console's playground through the engine, and records the upstream calls that it causes.
 *
 * <p>Each request gets a temporary loopback port, which serves only the playground's own connection. Nothing in the
 * request itself turns recording on, so no caller of the traffic port can start a recording or end up in one.
 */
final class Playground {
    private static final String LOOPBACK = "127.0.0.1";
    /** These limits are the same as on the traffic port. */
    private static final int MAX_LINE_BYTES = 16 * 1024;

    private static final int MAX_HEADER_BYTES = 64 * 1024;

    private final Vertx vertx;
    private final Engine engine;
    private final Map<HttpServerRequest, RequestListener> listenersByRequest = new ConcurrentHashMap<>();
    private final AtomicBoolean observing = new AtomicBoolean();

    Playground(Vertx vertx, Engine engine) {
        this.vertx = vertx;
        this.engine = engine;
    }

    /** Returns an object with the members {@code answer}, {@code calls}, {@code cached} and {@code summary}. */
    Future<JsonObject> send(PlaygroundRequest playgroundRequest) {
        Settings settings = engine.configuration().settings();
        Tls tls = settings.tls();
        if (tls != null && tls.ca() != null && settings.adminToken() == null) {
            throw new Problem(
                    403,
                    "Callers need a client certificate, and the playground has none, so it needs an admin-token in the file");
        }
        // The observer is added on first use, so that other requests pay nothing for it until then.
        if (observing.compareAndSet(false, true)) {
            engine.observe(request -> listenersByRequest.isEmpty()
                    ? RequestListener.NONE
                    : listenersByRequest.getOrDefault(request, RequestListener.NONE));
        }
        SecretMask secrets = engine.configuration().secrets();
        CallRecorder recorder = new CallRecorder(secrets);
        AtomicReference<SocketAddress> caller = new AtomicReference<>();
        HttpServer server = server(tls).requestHandler(request -> {
            if (isFrom(request, caller.get())) {
                serve(request, recorder);
            } else {
                request.connection().close();
            }
        });
        HttpClientAgent client = client(tls != null);
        return server.listen(0, LOOPBACK)
                .compose(listening -> client.request(
                        playgroundRequest.method(), listening.actualPort(), LOOPBACK, playgroundRequest.target()))
                .compose(request -> {
                    caller.set(request.connection().localAddress());
                    request.headers().setAll(playgroundRequest.headers());
                    return (playgroundRequest.body().isEmpty()
                                    ? request.send()
                                    : request.send(playgroundRequest.body()))
                            .compose(response -> new PlaygroundResponse(response, secrets).read(vertx));
                })
                .recover(failure -> Future.failedFuture(
                        new Problem(502, "The request ended with no answer: " + failure.getMessage())))
                .eventually(client::close)
                .compose(response -> recorder.whenFinished().map(calls -> calls.put("answer", response)))
                .eventually(server::close);
    }

    private static boolean isFrom(HttpServerRequest request, @Nullable SocketAddress caller) {
        SocketAddress remote = request.remoteAddress();
        return caller != null
                && remote.port() == caller.port()
                && remote.hostAddress().equals(caller.hostAddress());
    }

    private void serve(HttpServerRequest request, CallRecorder recorder) {
        recorder.begin();
        listenersByRequest.put(request, recorder);
        try {
            engine.handle(request);
        } finally {
            listenersByRequest.remove(request);
        }
    }

    /** Creates the server. It uses TLS if the traffic port does, so that services and links get the callers' scheme. */
    private HttpServer server(@Nullable Tls tls) {
        HttpServerOptions options =
                new HttpServerOptions().setMaxInitialLineLength(MAX_LINE_BYTES).setMaxHeaderSize(MAX_HEADER_BYTES);
        return vertx.createHttpServer(
                tls == null ? options : options.setSsl(true).setKeyCertOptions(Certificates.identity(tls)));
    }

    private HttpClientAgent client(boolean secure) {
        // The peer is the socket that this process has just bound, so its certificate proves nothing more.
        return vertx.createHttpClient(new HttpClientOptions()
                .setMaxHeaderSize(2 * MAX_HEADER_BYTES)
                .setSsl(secure)
                .setTrustAll(true)
                .setVerifyHost(false));
    }
}
