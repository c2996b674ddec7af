package dev.inlay.internal.request;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.compose.OperationRunner;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.load.CallBudget;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.Cancellation;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.load.LookupStats;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.ProxyCall;
import dev.inlay.internal.proxy.ResponseStreamer;
import dev.inlay.internal.proxy.WebSocketTunnel;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.internal.upstream.UpstreamClient;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.model.Limits;
import dev.inlay.model.Route;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Problem;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One request from its arrival to its end: it is routed, admitted, handed on, and counted. */
public final class RequestContext {
    /** How long a caller may send or read nothing before it is cut off. */
    public static final long CALLER_PATIENCE = Duration.ofSeconds(60).toNanos();

    private static final int CALLER_LEFT = 499;

    public final Engine engine;
    public final Deployment deployment;
    public final HttpServerRequest http;
    public final Context context;
    public final long began;

    private RequestListener watch = RequestListener.NONE;
    private @Nullable RoutedRequest routed;
    private @Nullable Buffer body;
    private @Nullable MemoryAccount account;
    private @Nullable LookupContext fanout;
    private byte @Nullable [] scratch;
    private Runnable whenCallerLeaves = () -> {};
    private boolean admitted;
    private boolean detached;
    private boolean gone;
    private boolean over;

    /** The body is given where another handler has read it already. */
    public RequestContext(Engine engine, HttpServerRequest http, @Nullable Buffer body) {
        this.engine = engine;
        this.deployment = engine.deployment();
        this.http = http;
        this.body = body;
        this.context = engine.vertx.getOrCreateContext();
        this.began = engine.time.nanos();
    }

    public void start(@Nullable Runnable otherwise) {
        Problem refusal = null;
        try {
            routed = RoutedRequest.of(
                    deployment.routes(),
                    http.method().name(),
                    ForwardedHeaders.host(http),
                    Paths.fromWire(http.uri()),
                    http.headers());
        } catch (Problem malformed) {
            refusal = malformed;
        }
        if (routed == null && refusal == null && otherwise != null) {
            over = true;
            otherwise.run();
            return;
        }
        watch = engine.observer.begin(http);
        if (routed == null) {
            refuse(refusal != null ? refusal : new Problem(404, "No route matches this request"));
        } else {
            guarded(this::admit);
        }
    }

    private void admit() {
        int most = limits().maxRequests();
        admitted = true;
        if (engine.requests.incrementAndGet() > most) {
            throw new Problem(503, "The gateway is serving max-requests, " + most + ", already; try again")
                    .withHeader("Retry-After", "1");
        }
        if (http.bytesRead() > (body == null ? 0 : body.length())) {
            throw new Problem(
                    500,
                    "An earlier handler used up the request's body; pause the request while such a handler waits, and keep BodyHandler off multipart uploads");
        }
        if (!hasBodyToCome() && !http.isEnded()) {
            http.resume();
        }
        if (WebSocketTunnel.isWanted(http)) {
            new WebSocketTunnel(this).start();
        } else if (request().needsBody()) {
            new RequestBodyReader(this).read(this::plan);
        } else {
            plan();
        }
    }

    private void plan() {
        Operation operation = request().plan(deployment.catalog());
        if (operation == null) {
            ProxyCall forward = new ProxyCall(this, http.method(), headers -> {});
            whenCallerLeaves(forward::callerLeft);
            forward.start(new ResponseStreamer(this, forward, null));
        } else {
            new OperationRunner(this, operation).start();
        }
    }

    /** Runs a task, and answers with whatever it throws. */
    void guarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException failure) {
            refuse(UpstreamErrors.of(failure, route().service()));
        }
    }

    public RoutedRequest request() {
        return requireNonNull(routed);
    }

    public Route route() {
        return request().route();
    }

    public Limits limits() {
        return deployment.catalog().limits();
    }

    public RequestListener watch() {
        return watch;
    }

    /** The request's share of {@code max-buffered}, which it holds until its answer is written. */
    public MemoryAccount memory() {
        if (account == null) {
            account = engine.memory.openAccount(limits().maxBuffered());
            if (over) {
                account.close();
            }
        }
        return account;
    }

    /** Frees this array once the answer is delivered. Nothing may still be writing in it. */
    public void freeWhenDelivered(byte[] array) {
        scratch = array;
    }

    /** Ends the request once all of its answer has gone to the socket, and so nothing reads its bytes any more. */
    void delivered() {
        if (scratch != null) {
            BufferPool.giveBack(scratch);
            scratch = null;
        }
        end();
    }

    /** Makes this a request that embeds, with calls of its own. */
    public LookupContext fanOut() {
        fanout = new LookupContext(
                context,
                new Caller(http.headers(), request().query(), request().variables()),
                new UpstreamClient(context, engine.time, watch, limits().maxBody(), memory()),
                new CallBudget(limits().maxCalls()),
                new Cancellation(),
                new LookupStats(watch));
        return fanout;
    }

    /** The caller's body, if it has been read whole. */
    @Nullable
    public Buffer body() {
        return body;
    }

    void body(Buffer whole) {
        body = whole;
    }

    public boolean hasBodyToCome() {
        if (body != null || http.isEnded()) {
            return false;
        }
        long length = Headers.length(http.headers());
        if (length >= 0 || http.version() != HttpVersion.HTTP_2) {
            return length > 0 || http.headers().contains(HttpHeaders.TRANSFER_ENCODING);
        }
        return http.method() != HttpMethod.GET && http.method() != HttpMethod.HEAD;
    }

    /** Answers with an error; or, if an answer has begun, breaks it off so that it never looks whole. */
    public void refuse(Problem problem) {
        if (over) {
            return;
        }
        HttpServerResponse response = http.response();
        if (response.headWritten()) {
            Sockets.cut(http);
            end();
            return;
        }
        Problem described = routed == null ? problem : routed.describe(problem);
        response.setStatusCode(described.status());
        Headers.override(response.headers(), described.headers());
        response.headers().set(HttpHeaders.CACHE_CONTROL, "no-store");
        new BodySender(this).send(ByteBuffer.wrap(described.body()));
    }

    /** Lets the rest of a body that nobody will read go by, so that the connection can serve again. */
    public void discardBody() {
        if (!http.isEnded()) {
            http.handler(null).endHandler(null).resume();
        }
    }

    public void whenCallerLeaves(Runnable task) {
        whenCallerLeaves = task;
    }

    /** From now on the request ends when its work does, even if its caller leaves. */
    public void detach() {
        detached = true;
    }

    public void callerLeft() {
        gone = true;
        if (!over && (!detached || http.response().headWritten())) {
            whenCallerLeaves.run();
            end();
        }
    }

    /** Whether there is nobody left to answer. */
    public boolean isOver() {
        return over || gone;
    }

    /** Stops counting toward {@code max-requests}: it has ended, or become an open stream. */
    public void giveUpPlace() {
        if (admitted) {
            admitted = false;
            engine.requests.decrementAndGet();
        }
    }

    public void end() {
        if (over) {
            return;
        }
        over = true;
        giveUpPlace();
        if (account != null) {
            account.close();
        }
        int status = http.response().headWritten() ? http.response().getStatusCode() : CALLER_LEFT;
        String route = routed == null ? "" : routed.route().name();
        String plugin = routed == null ? "" : routed.plugin();
        long nanos = engine.time.nanos() - began;
        watch.ended(
                fanout == null || detached
                        ? new RequestListener.Summary(route, plugin, status, nanos, false, 0, 0, 0, 0)
                        : new RequestListener.Summary(
                                route,
                                plugin,
                                status,
                                nanos,
                                true,
                                fanout.client().calls(),
                                fanout.stats().keys(),
                                fanout.stats().level(),
                                fanout.stats().hits()));
    }
}
