package dev.inlay.internal.request;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.config.ConnectionLimits;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.limits.MemoryBudget;
import dev.inlay.internal.limits.RequestLimit;
import dev.inlay.internal.load.CallBudget;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.load.Cancellation;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.load.LookupStats;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.observe.RouteLabel;
import dev.inlay.internal.routing.RoutedRequest;
import dev.inlay.internal.upstream.UpstreamClient;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.model.Limits;
import dev.inlay.model.Route;
import dev.inlay.spi.Problem;
import io.vertx.core.Context;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The state of one request from its arrival to its end: its route, its body, its memory account, and whether its caller
 * is still there. It lives on the request's event loop, and knows nothing of the code that serves the request.
 */
public final class RequestContext {
    /** How long a caller may send or read nothing before it is cut off. */
    public static final long CALLER_TIMEOUT = Duration.ofSeconds(60).toNanos();

    private static final int CALLER_LEFT = 499;

    private final HttpServerRequest http;
    private final Context context;
    private final Clock clock;
    private final Deployment deployment;
    private final MemoryBudget budget;
    private final @Nullable RoutedRequest routed;
    private final RequestListener listener;
    private final long startedAt;

    private @Nullable Buffer body;
    private @Nullable MultiMap serviceHeaders;
    private @Nullable MemoryAccount memory;
    private @Nullable RequestLimit slot;
    private @Nullable LookupContext lookups;
    private byte @Nullable [] pooledBuffer;
    private Runnable onCallerLeft = () -> {};
    private boolean detached;
    private boolean callerGone;
    private boolean ended;

    /** A request that has no route gets a context too, only to be refused and counted. */
    public RequestContext(
            HttpServerRequest http,
            Context context,
            Clock clock,
            Deployment deployment,
            MemoryBudget budget,
            @Nullable RoutedRequest routed,
            RequestListener listener) {
        this.http = http;
        this.context = context;
        this.clock = clock;
        this.deployment = deployment;
        this.budget = budget;
        this.routed = routed;
        this.listener = listener;
        this.startedAt = clock.nanos();
    }

    public HttpServerRequest http() {
        return http;
    }

    /** The request's event loop. */
    public Context context() {
        return context;
    }

    public Clock clock() {
        return clock;
    }

    /** The configuration that was being served when the request arrived. */
    public Deployment deployment() {
        return deployment;
    }

    public RoutedRequest routed() {
        return requireNonNull(routed);
    }

    @Nullable
    RoutedRequest routedOrNull() {
        return routed;
    }

    /** Notes the headers of the service's response to this request, so that a later error keeps its CORS headers. */
    public void serviceHeaders(MultiMap headers) {
        serviceHeaders = headers;
    }

    @Nullable
    MultiMap serviceHeaders() {
        return serviceHeaders;
    }

    public Route route() {
        return routed().route();
    }

    public Limits limits() {
        return deployment.catalog().limits();
    }

    public RequestListener listener() {
        return listener;
    }

    /** When the request arrived, on its {@link #clock}. */
    public long startedAt() {
        return startedAt;
    }

    /** The request's share of {@code max-buffered}, which it holds until its response is written. */
    public MemoryAccount memory() {
        if (memory == null) {
            memory = budget.openAccount(limits().maxBuffered());
            if (ended) {
                memory.close();
            }
        }
        return memory;
    }

    /** Counts the request toward {@code max-requests}, or throws the {@link Problem} that refuses it. */
    public void acquireSlot(RequestLimit limit) {
        limit.acquire(limits().maxRequests());
        slot = limit;
    }

    /** Stops counting toward {@code max-requests}, unless there are as many open streams as {@code max-connections}. */
    public void becomeStream() {
        RequestLimit limit = slot;
        if (limit != null && limit.tryBecomeStream(ConnectionLimits.of(limits()).connections())) {
            slot = null;
            memory().onClose(limit::releaseStream);
        }
    }

    /** Makes this a request that embeds, whose fan-out is reported when it ends. */
    public LookupContext startLookups() {
        lookups = new LookupContext(
                context,
                new Caller(
                        http.headers(),
                        routed().query(),
                        routed().variables(),
                        deployment.identities().resolve(http.headers())),
                new UpstreamClient(context, clock, listener, limits(), memory()),
                new CallBudget(limits().maxCalls()),
                new Cancellation(),
                new LookupStats(listener),
                this::startBackgroundLookups);
        return lookups;
    }

    /** Background calls are reported to the listener, but they count toward neither the request's limits nor its keys. */
    private LookupContext startBackgroundLookups() {
        MemoryAccount account = budget.openAccount(limits().maxBuffered());
        Cancellation cancellation = new Cancellation();
        Clock.Timer deadline = clock.after(limits().deadline().toNanos(), cancellation::cancel);
        cancellation.onCancel(deadline::cancel);
        cancellation.onCancel(account::close);
        return new LookupContext(
                context,
                requireNonNull(lookups).caller(),
                new UpstreamClient(context, clock, listener, limits(), account),
                new CallBudget(limits().maxCalls()),
                cancellation,
                new LookupStats(RequestListener.NONE),
                this::startBackgroundLookups);
    }

    /** The request's body, if it has been read whole. */
    public @Nullable Buffer body() {
        return body;
    }

    public void body(@Nullable Buffer whole) {
        body = whole;
    }

    /** Whether the caller has yet to send some of the body. */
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

    /** Reads and discards the rest of the body, so that the connection can serve another request. */
    public void discardBody() {
        if (!http.isEnded()) {
            http.handler(null).endHandler(null).resume();
        }
    }

    /** Runs a task, and refuses the request with whatever the task throws. */
    public void guarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException failure) {
            refuse(UpstreamErrors.of(failure, route().service()));
        }
    }

    /** Responds with an error. If a response has begun, it is broken off instead, so that it never looks whole. */
    public void refuse(Problem problem) {
        if (ended) {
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

    /** Sets what to do if the caller disconnects, in place of any earlier task. */
    public void onCallerLeft(Runnable task) {
        onCallerLeft = task;
    }

    /** From now on the request ends when its work does, even if its caller disconnects. */
    public void detach() {
        detached = true;
    }

    public void callerLeft() {
        callerGone = true;
        if (!ended && (!detached || http.response().headWritten())) {
            onCallerLeft.run();
            end();
        }
    }

    /** Whether there is nobody left to respond to. */
    public boolean isOver() {
        return ended || callerGone;
    }

    /** Returns this array to the {@link BufferPool} once the response is sent. Nothing may still be writing in it. */
    public void releaseWhenSent(byte[] array) {
        pooledBuffer = array;
    }

    /** Ends the request after its whole response has gone to the socket, so that nothing reads those bytes any more. */
    void responseSent() {
        if (pooledBuffer != null) {
            BufferPool.giveBack(pooledBuffer);
            pooledBuffer = null;
        }
        end();
    }

    /** Releases all that the request holds, and reports it to the listener. Only the first call counts. */
    public void end() {
        if (ended) {
            return;
        }
        ended = true;
        if (slot != null) {
            slot.release();
            slot = null;
        }
        if (memory != null) {
            memory.close();
        }
        listener.ended(summary());
    }

    private RequestListener.Summary summary() {
        int status = http.response().headWritten() ? http.response().getStatusCode() : CALLER_LEFT;
        String route = routed == null ? "" : RouteLabel.of(routed.route());
        String plugin = routed == null ? "" : routed.plugin();
        long nanos = clock.nanos() - startedAt;
        if (lookups == null || detached) {
            return new RequestListener.Summary(route, plugin, status, nanos, false, 0, 0, 0, 0);
        }
        LookupStats stats = lookups.stats();
        return new RequestListener.Summary(
                route,
                plugin,
                status,
                nanos,
                true,
                lookups.client().calls(),
                stats.keys(),
                stats.level(),
                stats.hits());
    }
}
