package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.ProxyCall;
import dev.inlay.internal.proxy.ResponseStreamer;
import dev.inlay.internal.proxy.WriteInvalidator;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamExchange;
import dev.inlay.internal.vertx.Sockets;
import dev.inlay.json.Json;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import org.jspecify.annotations.Nullable;

/** Takes the answer to a request that embeds: whole if it can be composed, else on to the caller as it is. */
final class BufferedResponse implements UpstreamExchange.Receiver {

    private final RequestContext visit;
    private final boolean needsJson;
    private final ProxyCall forward;
    private final Promise<ServicePage> page = Promise.promise();
    private @Nullable HttpClientResponse response;
    private @Nullable Body body;
    private boolean ended;
    private boolean relayed;
    private @Nullable Unanswered brokeOff;

    BufferedResponse(RequestContext visit, WriteInvalidator invalidator, boolean needsJson) {
        this.visit = visit;
        this.needsJson = needsJson && !visit.routed().isWrite();
        HttpMethod method = visit.http().method() == HttpMethod.HEAD
                ? HttpMethod.GET
                : visit.http().method();
        this.forward = new ProxyCall(
                visit, invalidator, method, headers -> ForwardedHeaders.askForWholeAnswer(visit, headers));
    }

    Future<ServicePage> start() {
        forward.start(this);
        return page.future();
    }

    /** Whether the caller is getting the service's own answer, whatever the operation goes on to do. */
    boolean isRelayed() {
        return relayed;
    }

    ProxyCall forward() {
        return forward;
    }

    /** The 2xx that is being composed; null before its head, and for any other answer. */
    @Nullable
    HttpClientResponse response() {
        return body == null ? null : response;
    }

    @Override
    public void head(HttpClientResponse head) {
        response = head;
        MultiMap headers = head.headers();
        int status = head.statusCode();
        if (status / 100 != 2 || status == 204 || status == 205 || Headers.length(headers) == 0) {
            passOn();
            return;
        }
        boolean json = Headers.isJson(headers);
        if (json && !Headers.hasToken(headers, HttpHeaders.CACHE_CONTROL, "no-transform")) {
            body = new Body(headers, visit.limits().maxBody(), visit.memory());
        } else {
            cannotCompose(json ? "forbids changing its answer (no-transform)" : "did not answer with JSON");
        }
    }

    @Override
    public void data(Buffer piece) {
        try {
            requireNonNull(body).add(piece);
        } catch (Body.Unreadable | LimitExceeded refused) {
            Problem problem = UpstreamErrors.of(refused, visit.route().service());
            if (visit.routed().isWrite()) {
                relay(problem.status()).data(piece);
            }
            page.fail(problem);
        }
    }

    @Override
    public void end() {
        ended = true;
        if (requireNonNull(body).size() == 0) {
            passOn();
            return;
        }
        body.json(visit.context()).map(this::read).onFailure(page::tryFail);
    }

    private Json read(Json json) {
        if (json.isObject() || json.isArray()) {
            page.complete(ServicePage.of(
                    visit, visit.routed().target(), requireNonNull(response).headers(), json));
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

    private void passOn() {
        relay(null);
        page.fail(new Problem(502, "The service's answer has nothing to compose"));
    }

    private void cannotCompose(String why) {
        if (!needsJson) {
            relay(502);
        }
        page.fail(new Problem(502, "The service '" + visit.route().service() + "' " + why));
    }

    /** Gives the caller the service's own answer: what was read, then the rest. With a status, it is marked partial. */
    ResponseStreamer relay(@Nullable Integer status) {
        ResponseStreamer relay = new ResponseStreamer(
                visit, forward, status == null ? null : visit.routed().plugin() + "=" + status);
        relayed = true;
        forward.receiver(relay);
        relay.head(requireNonNull(response));
        if (body != null && body.size() > 0) {
            relay.data(Sockets.wrap(body.raw()));
        }
        if (ended) {
            relay.end();
        } else if (brokeOff != null) {
            relay.fail(brokeOff);
        }
        return relay;
    }
}
