package dev.inlay.internal.proxy;

import dev.inlay.internal.observe.PendingOutcome;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.model.Resource;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import org.jspecify.annotations.Nullable;

/** Reports a forwarded call to its request's listener, which first hears of it when it has a connection or has ended. */
final class ProxyCallReport {
    private final RequestContext request;
    private final HttpMethod method;
    private final String target;
    private RequestListener.@Nullable CallListener listener;
    private @Nullable PendingOutcome pending;
    private int unreportedFailovers;

    ProxyCallReport(RequestContext request, HttpMethod method, String target) {
        this.request = request;
        this.method = method;
        this.target = target;
    }

    /** Holds the call's end back until its response has been accepted or rejected in {@code outcome}. */
    void await(PendingOutcome outcome) {
        pending = outcome;
    }

    /** Listeners may add to the headers. */
    void sent(MultiMap headers) {
        listener = start(headers);
    }

    void failedOver() {
        if (listener == null) {
            unreportedFailovers++;
        } else {
            listener.retried(0);
        }
    }

    void ended(RequestListener.Outcome outcome, int status, long startedAt) {
        if (listener == null) {
            listener = start(MultiMap.caseInsensitiveMultiMap());
        }
        if (listener != RequestListener.CallListener.NONE) {
            listener.ended(outcome, status, request.clock().nanos() - startedAt);
        }
    }

    private RequestListener.CallListener start(MultiMap headers) {
        Resource returns = request.route().returns();
        RequestListener.CallInfo info = new RequestListener.CallInfo(
                RequestListener.Kind.FORWARD,
                request.route().service(),
                returns == null ? "" : returns.name(),
                method.name(),
                target,
                0,
                0);
        RequestListener reported = pending == null ? request.listener() : pending.reportingTo(request.listener());
        RequestListener.CallListener started = reported.callStarted(info, headers);
        for (int i = 0; i < unreportedFailovers; i++) {
            started.retried(0);
        }
        return started;
    }
}
