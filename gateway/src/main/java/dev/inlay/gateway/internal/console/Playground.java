package dev.inlay.gateway.internal.console;

import dev.inlay.gateway.internal.loopback.LoopbackRequest;
import dev.inlay.internal.config.SecretMask;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.model.Tls;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs a request from the console's playground through the engine, and records the upstream calls that it causes.
 *
 * <p>Each request is a {@link LoopbackRequest}. Nothing in the request itself turns recording on, so no caller of the
 * traffic port can start a recording or end up in one.
 */
final class Playground {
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
        return new LoopbackRequest(
                        playgroundRequest.method(),
                        playgroundRequest.target(),
                        playgroundRequest.headers(),
                        playgroundRequest.body())
                .send(
                        vertx,
                        tls,
                        request -> serve(request, recorder),
                        response -> new PlaygroundResponse(response, secrets).read(vertx))
                .recover(failure -> Future.failedFuture(
                        new Problem(502, "The request ended with no answer: " + failure.getMessage())))
                .compose(response -> recorder.whenFinished().map(calls -> calls.put("answer", response)));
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
}
