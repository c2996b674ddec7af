package dev.inlay.internal.upstream;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.observe.PendingOutcome;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.model.Limits;
import io.vertx.core.Context;
import io.vertx.core.http.HttpMethod;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one request's calls to services: lookups, further pages and write steps. It adds the service's credentials,
 * applies its timeout, chooses a replica, and reports each call to the request's listener. A lookup also passes the
 * service's breaker and queue, and is retried. A client lives on one event loop.
 */
public final class UpstreamClient {
    private final Context context;
    private final Clock clock;
    private final RequestListener listener;
    private final Limits limits;
    private final MemoryAccount memory;
    private final Map<Upstream, BreakerGate> gates = new IdentityHashMap<>(2);
    private int calls;

    /** Response bodies may have up to {@code max-body} bytes each, and are charged to {@code memory}. */
    public UpstreamClient(Context context, Clock clock, RequestListener listener, Limits limits, MemoryAccount memory) {
        this.context = context;
        this.clock = clock;
        this.listener = listener;
        this.limits = limits;
        this.memory = memory;
    }

    /** Begins a call. The request's headers become the client's to change. */
    public UpstreamCall send(UpstreamRequest request, CallPolicy policy) {
        return send(request, policy, null, null);
    }

    /**
     * Begins a call. A lookup's response must also pass {@code check} before the breaker counts it as a success. With
     * an {@code outcome}, listeners hear of a response only when the caller has accepted or rejected it there.
     */
    public UpstreamCall send(
            UpstreamRequest request,
            CallPolicy policy,
            CheckedCall.@Nullable Check check,
            @Nullable PendingOutcome outcome) {
        RequestListener reported = outcome == null ? listener : outcome.reportingTo(listener);
        UpstreamRequest complete = request.upstream().credentials().addTo(request, policy.credentials());
        Headers.override(complete.headers(), complete.overrides());
        if (!policy.isLookup()) {
            return start(complete, policy, reported);
        }
        Upstream upstream = request.upstream();
        BreakerGate gate = gates.computeIfAbsent(upstream, first -> new BreakerGate(context, upstream.breaker()));
        return new GuardedCall(
                        context,
                        gate,
                        upstream,
                        () -> CheckedCall.of(start(complete, policy, reported), check),
                        reason -> listener.callNotSent(policy.describe(complete), reason))
                .start();
    }

    /** Reports a call that another request made, and whose result this request waited for. */
    public void reportSharedCall(String resource, int level, int keys, RequestListener.Outcome outcome) {
        listener.sharedCallEnded(resource, level, keys, outcome);
    }

    /** How many calls have been sent. Retries and redirects do not count again. */
    public int calls() {
        return calls;
    }

    private UpstreamCall start(UpstreamRequest request, CallPolicy policy, RequestListener reported) {
        calls++;
        boolean idempotent = policy.isLookup() || request.method() == HttpMethod.GET;
        ReplicaChoice choice = new ReplicaChoice(request.upstream().balancer());
        return new TimedCall(
                        clock,
                        request,
                        policy,
                        limits.deadline(),
                        choice,
                        new CallAuthorization(context, request, policy.credentials()),
                        attempt -> new BufferedCall(context, attempt, choice, idempotent, limits.maxBody(), memory))
                .start(reported);
    }
}
