package dev.inlay.internal.observe;

import dev.inlay.model.Query;
import dev.inlay.model.Service;
import dev.inlay.spi.Unanswered;
import io.vertx.core.MultiMap;
import java.util.Locale;

/**
 * Receives the events of one request, on its event loop. A call that other requests share may end after the request
 * has.
 */
public interface RequestListener {
    RequestListener NONE = new RequestListener() {};

    /** Why a call is made. */
    enum Kind {
        FORWARD,
        PAGE,
        LOOKUP,
        STEP;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How a call ended; its label in metrics. */
    enum Outcome {
        OK,
        ABSENT,
        REFUSED,
        ERROR,
        TIMEOUT,
        DROPPED;

        public static Outcome of(int status) {
            return status >= 500 ? ERROR : status == 404 || status == 410 ? ABSENT : status >= 400 ? REFUSED : OK;
        }

        public static Outcome of(Throwable failure) {
            return failure instanceof Unanswered unanswered && unanswered.status() == 504 ? TIMEOUT : ERROR;
        }

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Why a lookup was never sent. */
    enum NotSent {
        BREAKER_OPEN,
        /** The request ended while the lookup waited for the service's {@code max-in-flight}, or its breaker's trial. */
        QUEUED
    }

    /**
     * A call that is about to be sent.
     *
     * @param resource empty for a route with no {@code returns}
     * @param target as it is sent, so it may hold credentials: show {@link #shown}
     * @param keys how many keys it asks for; 0 for a further page, and for what is no lookup
     * @param level the round of lookups that it belongs to, from 1; 0 for what is no lookup
     */
    record CallInfo(Kind kind, Service service, String resource, String method, String target, int keys, int level) {
        /** The target, less the service's {@code query} and {@code forward-query}. */
        public String shown() {
            return Query.of(target)
                    .only(each -> !service.query().containsKey(each.name())
                            && !service.forwardQuery().contains(each.name()))
                    .on(target);
        }
    }

    /** Is told how one call ended, after any retries. */
    @FunctionalInterface
    interface CallListener {
        CallListener NONE = (outcome, status, nanos) -> {};

        /** The status is 0 where there was no response. */
        void ended(Outcome outcome, int status, long nanos);

        /** An attempt failed with this status, or with 0 for no response, and the call will be sent again. */
        default void retried(int status) {}
    }

    /**
     * A request that is over.
     *
     * @param route the route's {@link RouteLabel}; empty if none matched
     * @param plugin empty for a request that was only proxied
     * @param status 499 if the caller left before any response
     * @param embeds whether it was to be composed, and so has a fan-out
     */
    record Summary(
            String route,
            String plugin,
            int status,
            long nanos,
            boolean embeds,
            int calls,
            int keys,
            int depth,
            int hits) {}

    /**
     * A call is about to be sent with these headers, to which trace context may be added. A forwarded call begins
     * earlier, while it connects, and is reported even if it gets no connection; its duration includes that time.
     */
    default CallListener callStarted(CallInfo call, MultiMap headers) {
        return CallListener.NONE;
    }

    default void callNotSent(CallInfo call, NotSent reason) {}

    /** The request has stopped waiting for keys that another request's call was already fetching. */
    default void sharedCallEnded(String resource, int level, int keys, Outcome outcome) {}

    /** Keys were looked for in the cache; or, with {@code stale}, expired entries stood in for a failure. */
    default void cacheRead(String resource, int level, int hits, int misses, int stale) {}

    default void ended(Summary summary) {}

    /** Both listeners, in this order. */
    default RequestListener and(RequestListener other) {
        RequestListener first = this;
        if (first == NONE || other == NONE) {
            return first == NONE ? other : first;
        }
        return new RequestListener() {
            @Override
            public CallListener callStarted(CallInfo call, MultiMap headers) {
                CallListener one = first.callStarted(call, headers);
                CallListener two = other.callStarted(call, headers);
                return new CallListener() {
                    @Override
                    public void retried(int status) {
                        one.retried(status);
                        two.retried(status);
                    }

                    @Override
                    public void ended(Outcome outcome, int status, long nanos) {
                        one.ended(outcome, status, nanos);
                        two.ended(outcome, status, nanos);
                    }
                };
            }

            @Override
            public void callNotSent(CallInfo call, NotSent reason) {
                first.callNotSent(call, reason);
                other.callNotSent(call, reason);
            }

            @Override
            public void sharedCallEnded(String resource, int level, int keys, Outcome outcome) {
                first.sharedCallEnded(resource, level, keys, outcome);
                other.sharedCallEnded(resource, level, keys, outcome);
            }

            @Override
            public void cacheRead(String resource, int level, int hits, int misses, int stale) {
                first.cacheRead(resource, level, hits, misses, stale);
                other.cacheRead(resource, level, hits, misses, stale);
            }

            @Override
            public void ended(Summary summary) {
                first.ended(summary);
                other.ended(summary);
            }
        };
    }
}
