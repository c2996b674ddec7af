package dev.inlay.internal.upstream;

import dev.inlay.internal.limits.Clock;
import dev.inlay.model.AuthUse;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's own credentials for one service: its fixed headers and parameters, and the token of its {@code auth}.
 */
public final class ServiceCredentials {
    private final Service service;
    private final Query lookupQuery;
    private final AuthUse use;
    private final @Nullable AuthSettings auth;
    private final @Nullable TokenCache tokens;

    ServiceCredentials(Service service, Context context, Clock clock) {
        this.service = service;
        this.lookupQuery = new Query(service.query().entrySet().stream()
                .map(parameter -> Query.Parameter.of(parameter.getKey(), parameter.getValue()))
                .toList());
        this.use = AuthUse.of(service);
        this.auth = service.extensions().get(AuthSettings.class);
        this.tokens = auth == null ? null : new TokenCache(source(service, auth, context), context, clock);
    }

    private static TokenSource source(Service service, AuthSettings auth, Context context) {
        return auth instanceof AuthSettings.OAuth2 oauth2
                ? new OAuth2TokenSource(service, oauth2, context.owner())
                : new FileTokenSource(service, ((AuthSettings.TokenFile) auth).path(), context);
    }

    /** The parameters that are added to every lookup, for which its URL must leave space. */
    public Query lookupQuery() {
        return lookupQuery;
    }

    /** Describes the token that lookups carry, for a cache fingerprint. The list is empty if they carry none. */
    public List<String> describeLookupToken() {
        return use.lookups() ? List.of(String.valueOf(auth)) : List.of();
    }

    /**
     * Gets the token, if the service has an {@code auth}, and shows it to nobody. It fails with an {@link AuthFailure}.
     */
    public Future<Void> checkToken() {
        return tokens == null ? Future.succeededFuture() : tokens.get().mapEmpty();
    }

    /** Adds the fixed headers and parameters. */
    UpstreamRequest addTo(UpstreamRequest request, CallPolicy.Credentials which) {
        if (which == CallPolicy.Credentials.RECOVERY) {
            service.writing().recoveryHeaders().forEach(request.headers()::set);
        } else if (which == CallPolicy.Credentials.LOOKUP) {
            service.headers().forEach(request.headers()::set);
            return lookupQuery.isEmpty()
                    ? request
                    : request.withQuery(request.query().with(lookupQuery));
        }
        return request;
    }

    /** Returns where a call gets its token, or null if it carries none. A plugin's own {@code Authorization} wins. */
    @Nullable
    TokenCache tokensFor(UpstreamRequest request, CallPolicy.Credentials which) {
        boolean used = switch (which) {
            case NONE -> false;
            case LOOKUP -> use.lookups();
            case STEP -> use.steps();
            case RECOVERY -> use.undos();
        };
        return used && !hasAuthorization(request.overrides()) ? tokens : null;
    }

    /** Whether the call is a lookup whose {@code Authorization} comes from the service's {@code headers}. */
    boolean hasFixedAuthorization(CallPolicy.Credentials which) {
        return which == CallPolicy.Credentials.LOOKUP && hasAuthorization(service.headers());
    }

    private static boolean hasAuthorization(Map<String, String> headers) {
        return headers.keySet().stream().anyMatch("Authorization"::equalsIgnoreCase);
    }
}
