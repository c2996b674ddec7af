package dev.inlay.gateway.internal.console;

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
 * Sends a {@link PlaygroundRequest} through the engine, and records the calls that it causes.
 *
 * <p>Each trial gets a loopback port of its own, which serves the playground's own connection and closes. So nothing
 * in a request asks for a recording, and no caller of the traffic port can start one or be taken for one.
 */
final class Playground {
    private static final String LOOPBACK = "127.0.0.1";
    /** As on the traffic port. */
    private static final int MAX_LINE_BYTES = 16 * 1024;

    private static final int MAX_HEADER_BYTES = 64 * 1024;

    private final Vertx vertx;
    private final Engine engine;
    private final Map<HttpServerRequest, RequestListener> arriving = new ConcurrentHashMap<>();
    private final AtomicBoolean observing = new AtomicBoolean();

    Playground(Vertx vertx, Engine engine) {
        this.vertx = vertx;
        this.engine = engine;
    }

    /** Gives {@code answer}, {@code calls}, {@code cached} and {@code summary}. */
    Future<JsonObject> send(PlaygroundRequest trial) {
        Settings settings = engine.configuration().settings();
        Tls tls = settings.tls();
        if (tls != null && tls.ca() != null && settings.adminToken() == null) {
            throw new Problem(
                    403,
                    "Callers need a client certificate, and the playground has none, so it needs an admin-token in the file");
        }
        // Until its first use, the playground costs other requests nothing at all.
        if (observing.compareAndSet(false, true)) {
            engine.observe(request ->
                    arriving.isEmpty() ? RequestListener.NONE : arriving.getOrDefault(request, RequestListener.NONE));
        }
        CallRecorder recording = new CallRecorder();
        AtomicReference<SocketAddress> caller = new AtomicReference<>();
        HttpServer server = server(tls).requestHandler(request -> {
            if (isFrom(request, caller.get())) {
                serve(request, recording);
            } else {
                request.connection().close();
            }
        });
        HttpClientAgent client = client(tls != null);
        return server.listen(0, LOOPBACK)
                .compose(listening -> client.request(trial.method(), listening.actualPort(), LOOPBACK, trial.target()))
                .compose(request -> {
                    caller.set(request.connection().localAddress());
                    request.headers().setAll(trial.headers());
                    return (trial.body().isEmpty() ? request.send() : request.send(trial.body()))
                            .compose(response -> new PlaygroundResponse(response).read(vertx));
                })
                .recover(failure -> Future.failedFuture(
                        new Problem(502, "The request ended with no answer: " + failure.getMessage())))
                .eventually(client::close)
                .compose(answer -> recording.whenOver().map(calls -> calls.put("answer", answer)))
                .eventually(server::close);
    }

    private static boolean isFrom(HttpServerRequest request, @Nullable SocketAddress caller) {
        SocketAddress remote = request.remoteAddress();
        return caller != null
                && remote.port() == caller.port()
                && remote.hostAddress().equals(caller.hostAddress());
    }

    private void serve(HttpServerRequest request, CallRecorder recording) {
        recording.begin();
        arriving.put(request, recording);
        try {
            engine.handle(request);
        } finally {
            arriving.remove(request);
        }
    }

    /** With TLS where the traffic port has it, so that services and links are told the scheme that callers use. */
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
