package dev.inlay.internal.compose;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.internal.cache.CacheInvalidator;
import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.identity.Identity;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.internal.proxy.RowUrlRewriter;
import dev.inlay.internal.upstream.AuthFailure;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamClient;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.model.Envelope;
import dev.inlay.model.Limits;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Unanswered;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The engine's {@link Courier}. It sends single calls, such as write steps, for a plugin that orders them itself. */
record DefaultCourier(
        CourierFactory factory, Caller identity, @Nullable Original original, RequestListener listener)
        implements Courier {

    /**
     * What the caller's request would have carried to its service.
     *
     * @param host the host that the caller asked for
     * @param envelope that of its route
     * @param onResponse is given the headers of the response to each call that stands for that request
     */
    record Original(
            MultiMap headers,
            Query query,
            String host,
            ForwardedBase told,
            Envelope envelope,
            RowUrlRewriter urls,
            Consumer<MultiMap> onResponse) {}

    private record BufferedReply(
            int status, MultiMap headers, @Nullable Json json, Body body, Envelope envelope) implements Reply {
        @Override
        public boolean isSuccess() {
            return status / 100 == 2 && (json == null || !ErrorRule.reportsFailure(envelope, json));
        }

        @Override
        public String text() {
            return new String(body.errorBytes(), UTF_8);
        }
    }

    @Override
    public Future<Reply> send(Call call) {
        Context context = factory.context();
        boolean read = call.method().equals("GET");
        Promise<Reply> reply = EventLoops.promise(context);
        EventLoops.run(
                context,
                () -> Future.succeededFuture(call)
                        .compose(each -> send(each, context))
                        .transform(outcome -> (read || changedNothing(outcome)
                                        ? Future.succeededFuture()
                                        : invalidate(call))
                                .transform(done -> Future.<Reply>future(same -> same.handle(outcome))))
                        .onComplete(reply));
        return reply.future();
    }

    /** A call that was not sent changed nothing, and that includes one whose token the service answered with 401. */
    private static boolean changedNothing(AsyncResult<Reply> outcome) {
        return outcome.succeeded()
                ? CacheInvalidator.isRefusal(outcome.result().status())
                : outcome.cause() instanceof Unanswered failure && !failure.sent();
    }

    private Future<Void> invalidate(Call write) {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        if (write.rights() == Call.Rights.REQUEST && original != null) {
            headers.addAll(original.headers);
        }
        Headers.override(headers, write.headers());
        return factory.deployment()
                .invalidator()
                .invalidateWrite(
                        write.resource().name(), write.method(), write.target(), name -> Headers.joined(headers, name));
    }

    private Future<Reply> send(Call call, Context context) {
        Service service = call.service();
        Upstream upstream = factory.upstream(service);
        Caller.Forwarded forwarded = identity.forwardedTo(service, false);
        MultiMap headers;
        Query query = forwarded.query();
        if (call.rights() == Call.Rights.REQUEST && original != null) {
            headers = MultiMap.caseInsensitiveMultiMap().addAll(original.headers);
            query = original.query;
        } else if (call.rights() == Call.Rights.RECOVERY
                && !service.writing().recoveryHeaders().isEmpty()) {
            headers = identity.headersFor(identity.forwardedTo(service, true));
        } else {
            headers = identity.headersFor(forwarded);
        }
        UpstreamRequest request = UpstreamRequest.of(
                        upstream, HttpMethod.valueOf(call.method()), call.target(), headers, call.body())
                .withQuery(query)
                .withOverrides(call.headers());
        Limits limits = factory.deployment().catalog().limits();
        MemoryAccount memory = factory.openAccount();
        return new UpstreamClient(context, factory.clock(), listener, limits, memory)
                .send(request, CallPolicy.step(call.resource().name(), credentials(call.rights())))
                .response()
                .recover(failure -> Future.failedFuture(unanswered(failure, service)))
                .compose(response -> response.body()
                        .json(context)
                        .otherwiseEmpty()
                        .<Reply>map(json -> {
                            MultiMap endToEnd = MultiMap.caseInsensitiveMultiMap();
                            Headers.copyEndToEnd(response.headers(), endToEnd);
                            Envelope envelope = call.resource().envelope();
                            if (call.rights() == Call.Rights.REQUEST && original != null) {
                                original.onResponse.accept(endToEnd);
                                envelope = original.envelope;
                            }
                            return new BufferedReply(response.status(), endToEnd, json, response.body(), envelope);
                        }))
                .onComplete(done -> memory.close());
    }

    private static CallPolicy.Credentials credentials(Call.Rights rights) {
        return switch (rights) {
            case REQUEST, CALLER -> CallPolicy.Credentials.NONE;
            case STEP -> CallPolicy.Credentials.STEP;
            case RECOVERY -> CallPolicy.Credentials.RECOVERY;
        };
    }

    /** A call that could not be authenticated counts as not sent, because the service has not acted on it. */
    private static Unanswered unanswered(Throwable failure, Service service) {
        return failure instanceof Unanswered known
                ? known
                : new Unanswered(502, UpstreamErrors.of(failure, service).detail(), !(failure instanceof AuthFailure));
    }

    @Override
    public String caller() {
        return digest(identity.identity());
    }

    @Override
    public Future<List<String>> callerAliases() {
        return identity.identity()
                .alternatives(factory.context())
                .map(alternatives -> alternatives.stream().map(this::digest).toList());
    }

    private String digest(Identity as) {
        return CallerDigest.of(identity, as, factory.deployment().catalog(), publicHost());
    }

    @Override
    public boolean isKnownTo(Service service) {
        return identity.forwardedTo(service, false).isPersonal();
    }

    @Override
    public Future<Void> pause(Duration duration) {
        Context context = factory.context();
        Promise<Void> passed = EventLoops.promise(context);
        EventLoops.run(context, () -> factory.clock().after(duration.toNanos(), passed::complete));
        return passed.future();
    }

    @Override
    public @Nullable String locate(Service service, String url, String from) {
        return ServiceUrls.locate(service, url, from, original == null ? null : original.told.forCall(service, from));
    }

    @Override
    public Json rewriteUrls(Resource resource, Json entity, Call.Rights rights) {
        return original == null ? entity : original.urls.shownAlone(resource, entity, rights == Call.Rights.REQUEST);
    }

    private @Nullable String publicHost() {
        return original == null ? null : original.host;
    }
}
