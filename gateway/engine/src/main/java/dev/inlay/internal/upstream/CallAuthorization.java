package dev.inlay.internal.upstream;

import dev.inlay.internal.vertx.EventLoops;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/** Puts the service's token on the attempts of one call, if the call carries it, and decides what a 401 means. */
final class CallAuthorization {
    private final Context context;
    private final ServiceCredentials credentials;
    private final CallPolicy.Credentials which;
    private final @Nullable TokenCache tokens;
    private TokenCache.@Nullable Token sent;
    private boolean renewed;

    CallAuthorization(Context context, UpstreamRequest request, CallPolicy.Credentials which) {
        this.context = context;
        this.credentials = request.upstream().credentials();
        this.which = which;
        this.tokens = credentials.tokensFor(request, which);
    }

    /** The token goes on a copy of the headers, because listeners have seen the original and must never see it. */
    Future<UpstreamRequest> addTo(UpstreamRequest request) {
        if (tokens == null) {
            return Future.succeededFuture(request);
        }
        return EventLoops.moveTo(context, tokens.get()).map(token -> {
            sent = token;
            return request.withHeaders(MultiMap.caseInsensitiveMultiMap()
                    .addAll(request.headers())
                    .set(HttpHeaders.AUTHORIZATION, "Bearer " + token.value()));
        });
    }

    /** Whether a 401 is about the gateway's credentials, which no caller can correct. */
    boolean isGatewaysOwn() {
        return tokens != null || credentials.hasFixedAuthorization(which);
    }

    /** Gives up the token after a 401, and returns whether the call may try a new one. It may do so once. */
    boolean renew() {
        if (tokens == null || sent == null || renewed) {
            return false;
        }
        renewed = true;
        return tokens.reject(sent);
    }

    /** Returns the response, without the token if it is an error that repeats it. */
    UpstreamResponse redact(UpstreamResponse response) {
        return sent == null || response.isSuccess() ? response : TokenRedactor.redact(response, sent.value());
    }
}
