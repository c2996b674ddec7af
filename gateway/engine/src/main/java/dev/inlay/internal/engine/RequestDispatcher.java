package dev.inlay.internal.engine;

import dev.inlay.internal.compose.CourierFactory;
import dev.inlay.internal.compose.OperationRunner;
import dev.inlay.internal.config.CorsPolicy;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.MemoryBudget;
import dev.inlay.internal.limits.RequestLimit;
import dev.inlay.internal.observe.RequestObserver;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.ProxyCall;
import dev.inlay.internal.proxy.ResponseStreamer;
import dev.inlay.internal.proxy.WebSocketTunnel;
import dev.inlay.internal.proxy.WriteInvalidator;
import dev.inlay.internal.request.CorsHeaders;
import dev.inlay.internal.request.Deployment;
import dev.inlay.internal.request.RequestBodyReader;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.internal.vertx.PortLimits;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Problem;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Routes and admits each request, and hands it to a WebSocket tunnel, to the proxy, or to a plugin's operation. */
final class RequestDispatcher {
    /** Headers are held in the decoder's buffer, as they were parsed, and as they are sent on. */
    private static final int COPIES_OF_HEADERS = 3;

    /** Up to this much is bounded by {@code max-requests} alone. */
    private static final int USUAL_HEADER_BYTES = 8 * 1024;

    private final Vertx vertx;
    private final Clock clock;
    private final Supplier<Deployment> current;
    private final MemoryBudget memory;
    private final RequestLimit requests;
    private final CourierFactory couriers;
    private volatile RequestObserver observer;

    RequestDispatcher(
            Vertx vertx,
            Clock clock,
            Supplier<Deployment> current,
            MemoryBudget memory,
            RequestLimit requests,
            CourierFactory couriers,
            RequestObserver observer) {
        this.vertx = vertx;
        this.clock = clock;
        this.current = current;
        this.memory = memory;
        this.requests = requests;
        this.couriers = couriers;
        this.observer = observer;
    }

    synchronized void addObserver(RequestObserver another) {
        observer = observer.and(another);
    }

    /**
     * Serves a request.
     *
     * @param routing its place on someone else's router, if it came from one. A request that matches no route then goes on to the next handler, instead of getting a 404
     */
    void dispatch(HttpServerRequest http, @Nullable RoutingContext routing) {
        Deployment deployment = current.get();
        RoutedRequest routed = null;
        Problem malformed = null;
        String preflight = CorsHeaders.preflightMethod(http);
        CorsPolicy cors = null;
        try {
            if (preflight != null) {
                routed = route(deployment, http, preflight);
                cors = CorsHeaders.policy(deployment.catalog(), routed);
            }
            if (cors == null) {
                routed = route(deployment, http, http.method().name());
            }
        } catch (Problem problem) {
            malformed = problem;
        }
        if (routed == null && malformed == null && routing != null) {
            routing.next();
            return;
        }
        RequestContext request = new RequestContext(
                http, vertx.getOrCreateContext(), clock, deployment, memory, routed, observer.begin(http));
        connect(request, routing);
        if (routed == null) {
            request.refuse(malformed != null ? malformed : new Problem(404, "No route matches this request"));
        } else if (preflight != null && cors != null) {
            CorsHeaders.answerPreflight(request, cors, preflight);
        } else {
            request.guarded(() -> admit(request));
        }
    }

    private static @Nullable RoutedRequest route(Deployment deployment, HttpServerRequest http, String method) {
        return RoutedRequest.of(
                deployment.routes(), method, ForwardedHeaders.host(http), Paths.fromWire(http.uri()), http.headers());
    }

    /** Tells the request when its caller disconnects, and gives it the body if an earlier handler has read that. */
    private static void connect(RequestContext request, @Nullable RoutingContext routing) {
        if (routing == null) {
            request.http().response().closeHandler(closed -> request.callerLeft());
            request.http().response().exceptionHandler(failure -> request.callerLeft());
            return;
        }
        request.body(routing.body().available() ? routing.body().buffer() : null);
        routing.addEndHandler(ended -> {
            if (ended.failed()) {
                request.callerLeft();
            }
        });
    }

    private void admit(RequestContext request) {
        request.acquireSlot(requests);
        chargeHeaders(request);
        HttpServerRequest http = request.http();
        Buffer body = request.body();
        if (http.bytesRead() > (body == null ? 0 : body.length())) {
            throw new Problem(
                    500,
                    "An earlier handler used up the request's body; pause the request while such a handler waits, and keep BodyHandler off multipart uploads");
        }
        if (!request.hasBodyToCome() && !http.isEnded()) {
            http.resume();
        }
        if (WebSocketTunnel.isWanted(http)) {
            new WebSocketTunnel(request).start();
        } else if (request.routed().needsBody()) {
            new RequestBodyReader(request).read(() -> plan(request));
        } else {
            plan(request);
        }
    }

    /** Charges for headers that are larger than usual, which the request and its calls hold until it ends. */
    private static void chargeHeaders(RequestContext request) {
        int fields = 0;
        long bytes = request.http().uri().length();
        for (Map.Entry<String, String> field : request.http().headers()) {
            fields++;
            bytes += field.getKey().length() + field.getValue().length();
        }
        if (fields > PortLimits.MAX_HEADER_FIELDS) {
            throw new Problem(431, "The request has more than " + PortLimits.MAX_HEADER_FIELDS + " header fields");
        }
        long held = COPIES_OF_HEADERS * bytes + (long) PortLimits.FIELD_BYTES * fields;
        if (held > USUAL_HEADER_BYTES) {
            request.memory().charge(held);
        }
    }

    private void plan(RequestContext request) {
        Operation operation = request.routed().plan(request.deployment().catalog());
        WriteInvalidator invalidator = WriteInvalidator.of(request, current);
        if (operation == null) {
            ProxyCall call = new ProxyCall(request, invalidator, request.http().method(), headers -> {});
            request.onCallerLeft(call::callerLeft);
            call.start(new ResponseStreamer(request, call, null));
        } else {
            new OperationRunner(request, operation, invalidator, couriers).start();
        }
    }
}
