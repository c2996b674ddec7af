package dev.inlay.internal.upstream;

import dev.inlay.internal.observe.RequestListener;

/**
 * Says what an upstream call is for, and so how {@link UpstreamClient} makes and reports it. A lookup passes the
 * service's breaker and queue, is retried, and follows redirects. A further page or a write step is one plain call.
 *
 * @param resource the resource's name, for listeners; empty if there is none
 * @param keys how many keys a lookup's first page asks for; otherwise 0
 * @param level the round of lookups that the call belongs to, from 1; otherwise 0
 */
public record CallPolicy(RequestListener.Kind kind, Credentials credentials, String resource, int keys, int level) {
    /** Which of the gateway's own credentials for the service a call carries. */
    public enum Credentials {
        /** None: the call has only what the caller sent. */
        NONE,
        /** The service's {@code headers} and {@code query}, and its token if that is used on lookups. */
        LOOKUP,
        /** The service's token, if that is used on steps. */
        STEP,
        /** The service's {@code recovery-headers}, and its token if that is used on undos. */
        RECOVERY
    }

    public static CallPolicy lookup(String resource, int keys, int level) {
        return new CallPolicy(RequestListener.Kind.LOOKUP, Credentials.LOOKUP, resource, keys, level);
    }

    /** For a further page of the list that a route's own service returned. */
    public static CallPolicy page(String resource) {
        return new CallPolicy(RequestListener.Kind.PAGE, Credentials.NONE, resource, 0, 0);
    }

    /** For a call that a plugin steers itself, such as a step of a compound write. */
    public static CallPolicy step(String resource, Credentials credentials) {
        return new CallPolicy(RequestListener.Kind.STEP, credentials, resource, 0, 0);
    }

    /** Describes a call under this policy to listeners. */
    RequestListener.CallInfo describe(UpstreamRequest request) {
        return new RequestListener.CallInfo(
                kind,
                request.upstream().service(),
                resource,
                request.method().name(),
                request.fullTarget(),
                keys,
                level);
    }

    boolean isLookup() {
        return kind == RequestListener.Kind.LOOKUP;
    }
}
