package dev.inlay.internal.load;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.UserAgent;
import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.ConnectionPool;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamClient;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.upstream.UpstreamResponse;
import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Limits;
import dev.inlay.model.Lookup;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.model.Template;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs a lookup step by step, for {@code doctor}: it builds the calls that the gateway would make, sends them, and
 * matches their rows to keys. It has no cache, and its breakers remember nothing between calls.
 */
public final class LookupProbe {
    /** One call: a lookup's, or a plain GET. */
    public record Request(
            Service service,
            String method,
            String target,
            @Nullable Json body,
            MultiMap headers,
            Query query,
            CallPolicy.Credentials credentials) {
        public Request to(PageRequest page) {
            return new Request(service, method, page.target(), page.body(), headers, query, credentials);
        }

        /** Shows no part of the request, because its headers and query may be credentials. */
        @Override
        public String toString() {
            return "Request";
        }
    }

    /** A response, and where it came from after redirects. */
    public record Result(UpstreamResponse response, String target) {}

    /** Gives the rows of a call's pages to its keys. */
    public static final class Matching {
        private final RowMatcher matcher;

        private Matching(RowMatcher matcher) {
            this.matcher = matcher;
        }

        /** Takes one page's body, and returns the page; null if something else stands where its rows belong. */
        public @Nullable ListPage add(PageRequest request, MultiMap headers, Json body) {
            return matcher.add(request, headers, body);
        }

        public boolean isComplete() {
            return matcher.isComplete();
        }

        public List<Json> rowsOf(Key key) {
            return matcher.rowsOf(key);
        }
    }

    /** A lookup's call, with the keys that fit into it. */
    public record PreparedLookup(Request request, List<Key> keys, Matching matching) {}

    private final Context context;
    private final ConnectionPool pool;
    private final Map<Service, Upstream> upstreams = new ConcurrentHashMap<>();
    private final Limits limits;
    private final Caller caller;

    public LookupProbe(Vertx vertx, Limits limits, Caller caller) {
        this.context = vertx.getOrCreateContext();
        this.pool = new ConnectionPool(vertx);
        this.limits = limits;
        this.caller = caller;
    }

    /** The first call that the gateway would make for these keys; null if it would make none. */
    public @Nullable PreparedLookup prepare(Resource resource, Lookup lookup, List<Key> keys) {
        Request bare = asLookup(resource, "/");
        Batcher batcher = new Batcher(lookup, resource.service());
        return batcher
                .split(
                        keys,
                        caller,
                        bare.query.with(upstream(bare.service).credentials().lookupQuery()),
                        (key, found) -> {})
                .stream()
                .max(Comparator.comparingInt(batch -> batch.keys().size()))
                .map(batch -> new PreparedLookup(
                        new Request(
                                bare.service,
                                lookup.method(),
                                batch.target(),
                                batch.body(),
                                bare.headers,
                                bare.query,
                                bare.credentials),
                        batch.keys(),
                        new Matching(new RowMatcher(lookup, batch.keys(), resource.id(), batcher.keyIsInPath()))))
                .orElse(null);
    }

    /** The variables of a route that a lookup needs, and that the caller lacks. */
    public List<String> missingVariables(Resource resource, Lookup lookup) {
        return new Batcher(lookup, resource.service())
                .routeVariables().stream()
                        .filter(variable -> caller.variable(variable) == null)
                        .map(variable -> variable.name().substring(Template.ROUTE.length()))
                        .distinct()
                        .toList();
    }

    /** A GET that carries what the resource's lookups carry. */
    public Request asLookup(Resource resource, String target) {
        Service service = resource.service();
        Caller.Forwarded forwarded = caller.forwardedTo(
                service, resource.cache() != null && resource.cache().shared());
        return new Request(
                service,
                "GET",
                target,
                null,
                UserAgent.addTo(caller.headersFor(forwarded)),
                forwarded.query(),
                CallPolicy.Credentials.LOOKUP);
    }

    /** A GET that carries what a proxied request would. */
    public Request asCaller(Service service, String target) {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap().addAll(caller.headers());
        return new Request(
                service,
                "GET",
                target,
                null,
                headers.contains(HttpHeaders.ACCEPT) ? headers : headers.set(HttpHeaders.ACCEPT, "application/json"),
                Query.NONE,
                CallPolicy.Credentials.NONE);
    }

    /** Makes a call, with the service's timeout and retries. It follows redirects within the service only. */
    public Future<Result> send(Request request) {
        Promise<Result> result = Promise.promise();
        UpstreamRequest outgoing = UpstreamRequest.of(
                        upstream(request.service),
                        HttpMethod.valueOf(request.method),
                        request.target,
                        MultiMap.caseInsensitiveMultiMap().addAll(request.headers),
                        request.body)
                .withQuery(request.query);
        context.runOnContext(ignored -> new UpstreamClient(
                        context, Clock.SYSTEM, RequestListener.NONE, limits, MemoryAccount.unlimited())
                .send(outgoing, new CallPolicy(RequestListener.Kind.LOOKUP, request.credentials, "", 0, 0))
                .response()
                .map(response -> new Result(response, response.target()))
                .onComplete(result));
        return result.future();
    }

    /** Checks that the token of a service's {@code auth} can be had. It does not call the service. */
    public Future<Void> checkToken(Service service) {
        return upstream(service).credentials().checkToken();
    }

    /** Each call gets a new breaker, so that none remembers an earlier failure. */
    private Upstream upstream(Service service) {
        return upstreams
                .computeIfAbsent(service, first -> new Upstream(first, pool, Clock.SYSTEM))
                .withNewBreaker();
    }

    /** A response's body as JSON. It fails with {@link Body.Unreadable}. */
    public Future<Json> json(Result result) {
        return result.response.body().json(context);
    }
}
