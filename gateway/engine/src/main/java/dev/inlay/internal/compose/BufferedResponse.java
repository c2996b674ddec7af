package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.config.ComposeMode;
import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.observe.PendingOutcome;
import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.ProxyCall;
import dev.inlay.internal.proxy.ResponseStreamer;
import dev.inlay.internal.proxy.WriteInvalidator;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.json.Json;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import java.util.Locale;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Receives the service's response to a request that embeds. It reads the response whole if it can be composed, and
 * otherwise streams it to the caller unchanged.
 */
final class BufferedResponse implements UpstreamExchange.Receiver {
    private static final String NOT_JSON = "did not answer with JSON";

    private final RequestContext request;
    private final boolean needsJson;
    private final IntFunction<Operation.Handling> handlingOf;
    private final ProxyCall call;
    private final Promise<ServicePage> page = Promise.promise();
    private final PendingOutcome outcome = new PendingOutcome();
    private @Nullable HttpClientResponse response;
    private @Nullable Body body;
    /** Whether only {@code compose: always} lets the response be read, so that it goes back if it is not JSON. */
    private boolean forced;

    private boolean ended;
    private boolean streamed;
    private boolean noRows;
    private @Nullable Unanswered brokeOff;

    BufferedResponse(RequestContext request, WriteInvalidator invalidator, Operation operation) {
        this.request = request;
        this.handlingOf = operation::handling;
        this.needsJson = operation.needsJson() && !request.routed().isWrite();
        HttpMethod method = request.http().method() == HttpMethod.HEAD
                ? HttpMethod.GET
                : request.http().method();
        this.call = new ProxyCall(
                request, invalidator, method, headers -> ForwardedHeaders.askForWholeResponse(request, headers));
    }

    Future<ServicePage> start() {
        call.start(this, outcome);
        return page.future().andThen(read -> {
            if (read.cause() instanceof Body.Unreadable) {
                outcome.reject();
            } else {
                outcome.accept();
            }
        });
    }

    /** Whether the caller is getting the service's own response, whatever the operation goes on to do. */
    boolean isStreamed() {
        return streamed;
    }

    /** Whether the operation reads the response as an empty list, so that its body is not kept. */
    boolean meansNoRows() {
        return noRows;
    }

    ProxyCall call() {
        return call;
    }

    /** The response that is being composed. It is null until its headers arrive, and for any other response. */
    @Nullable
    HttpClientResponse response() {
        return body == null && !noRows ? null : response;
    }

    @Override
    public void headers(HttpClientResponse received) {
        response = received;
        MultiMap headers = received.headers();
        int status = received.statusCode();
        Operation.Handling handling = handlingOf.apply(status);
        if (handling == Operation.Handling.NO_ROWS) {
            noRows = true;
            headers.set(HttpHeaders.CONTENT_TYPE, "application/json");
            return;
        }
        if (handling == Operation.Handling.RELAY
                || status / 100 != 2
                || status == 204
                || status == 205
                || Headers.length(headers) == 0) {
            passThrough();
            return;
        }
        boolean json = Headers.isJson(headers);
        if (!json || Headers.hasToken(headers, HttpHeaders.CACHE_CONTROL, "no-transform")) {
            forced = ComposeMode.of(request.route().service()) == ComposeMode.ALWAYS && !isEventStream(headers);
            if (!forced) {
                cannotCompose(json ? "forbids changing its answer (no-transform)" : NOT_JSON);
                return;
            }
        }
        body = new Body(headers, request.limits().maxBody(), request.memory());
    }

    private static boolean isEventStream(MultiMap headers) {
        String type = headers.get(HttpHeaders.CONTENT_TYPE);
        return type != null && type.toLowerCase(Locale.ROOT).startsWith("text/event-stream");
    }

    @Override
    public void data(Buffer chunk) {
        if (noRows) {
            return;
        }
        try {
            requireNonNull(body).add(chunk);
            if (forced && body.size() == chunk.length() && !body.mayHoldRows()) {
                cannotCompose(NOT_JSON);
            }
        } catch (Body.Unreadable | LimitExceeded refused) {
            Problem problem = UpstreamErrors.of(refused, request.route().service());
            if (request.routed().isWrite() || (forced && !needsJson && refused instanceof Body.Unreadable)) {
                streamToCaller(problem.status()).data(chunk);
            } else if (refused instanceof Body.Unreadable) {
                outcome.reject();
            }
            page.tryFail(problem);
        }
    }

    @Override
    public void end() {
        ended = true;
        if (noRows) {
            read(Json.parse("[]"));
            return;
        }
        if (requireNonNull(body).size() == 0) {
            passThrough();
            return;
        }
        body.json(request.context()).map(this::read).onFailure(failure -> {
            if (forced && failure instanceof Body.Unreadable) {
                cannotCompose(NOT_JSON);
            } else {
                page.tryFail(failure);
            }
        });
    }

    private Json read(Json json) {
        if (ErrorRule.reportsFailure(request.route().envelope(), json)) {
            outcome.reject();
            passThrough();
        } else if (json.isObject() || json.isArray()) {
            page.complete(ServicePage.of(
                    request, request.routed().target(), requireNonNull(response).headers(), json));
        } else {
            cannotCompose("answered with neither an object nor an array");
        }
        return json;
    }

    @Override
    public void fail(Unanswered failure) {
        brokeOff = failure;
        page.tryFail(failure);
    }

    private void passThrough() {
        streamToCaller(null);
        page.fail(new Problem(502, "The service's answer has nothing to compose"));
    }

    private void cannotCompose(String why) {
        if (needsJson) {
            outcome.reject();
        } else {
            streamToCaller(502);
        }
        page.tryFail(new Problem(502, "The service '" + request.route().service() + "' " + why));
    }

    /**
     * Streams the service's own response to the caller, starting with what was already read. With a status, it is
     * marked as partial.
     */
    ResponseStreamer streamToCaller(@Nullable Integer status) {
        ResponseStreamer streamer = new ResponseStreamer(
                request, call, status == null ? null : request.routed().plugin() + "=" + status);
        streamed = true;
        call.receiver(streamer);
        streamer.headers(requireNonNull(response));
        if (body != null && body.size() > 0) {
            streamer.data(Sockets.wrap(body.raw()));
        }
        if (ended) {
            streamer.end();
        } else if (brokeOff != null) {
            streamer.fail(brokeOff);
        }
        return streamer;
    }
}
