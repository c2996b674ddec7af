package dev.inlay.internal.compose;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.load.Caller;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.request.Deployment;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.internal.upstream.UpstreamClient;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.json.Json;
import dev.inlay.model.Limits;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import dev.inlay.spi.Unanswered;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The engine's {@link Courier}: single calls for a plugin that steers them itself. */
public record DefaultCourier(
        Engine engine, Caller who, @Nullable Original original, RequestListener watch) implements Courier {
    /** Credentials that no service lists, though the request's own call carries them. */
    private static final Pattern CREDENTIAL = Pattern.compile("(?i).*(authorization|api-?key|(auth|access)-token).*");

    /** What the caller's request would have carried to its service. */
    record Original(MultiMap headers, Query query) {}

    private record Whole(
            int status, MultiMap headers, @Nullable Json json, Body body) implements Reply {
        @Override
        public String text() {
            return new String(body.errorBytes(), UTF_8);
        }
    }

    @Override
    public Future<Reply> send(Call call) {
        Context context = engine.vertx.getOrCreateContext();
        boolean read = call.method().equals("GET");
        Promise<Reply> reply = EventLoops.promise(context);
        EventLoops.run(
                context,
                () -> Future.succeededFuture(call)
                        .compose(each -> send(each, context))
                        .eventually(() -> read
                                ? Future.succeededFuture()
                                : engine.deployment()
                                        .loaders()
                                        .invalidate(call.resource().name()))
                        .onComplete(reply));
        return reply.future();
    }

    private Future<Reply> send(Call call, Context context) {
        Service service = call.service();
        Deployment deployment = engine.deployment();
        Upstream current = deployment.upstreams().get(service.name());
        Upstream upstream = current != null && current.service().equals(service)
                ? current
                : new Upstream(service, engine.network, engine.time);
        Caller.Forwarded forwarded = who.forwardedTo(service, false);
        MultiMap headers;
        CallPolicy.Credentials credentials = CallPolicy.Credentials.NONE;
        Query query = forwarded.query();
        if (call.rights() == Call.Rights.REQUEST && original != null) {
            headers = MultiMap.caseInsensitiveMultiMap().addAll(original.headers);
            query = original.query;
        } else if (call.rights() == Call.Rights.RECOVERY
                && !service.writing().recoveryHeaders().isEmpty()) {
            headers = who.headersFor(who.forwardedTo(service, true));
            credentials = CallPolicy.Credentials.RECOVERY;
        } else {
            headers = who.headersFor(forwarded);
        }
        UpstreamRequest request = UpstreamRequest.of(
                        upstream, HttpMethod.valueOf(call.method()), call.target(), headers, call.body())
                .withQuery(query)
                .withOverrides(call.headers());
        Limits limits = deployment.catalog().limits();
        // Not held to max-buffered: a step's answer that is refused would leave its write in doubt.
        MemoryAccount memory = engine.memory.openAccount(Long.MAX_VALUE);
        return new UpstreamClient(context, engine.time, watch, limits.maxBody(), memory)
                .send(request, CallPolicy.step(call.resource().name(), credentials))
                .response()
                .recover(failure -> Future.failedFuture(
                        failure instanceof Unanswered
                                ? failure
                                : new Unanswered(
                                        502, UpstreamErrors.of(failure, service).detail(), true)))
                .compose(answer -> answer.body().json(context).otherwiseEmpty().<Reply>map(json -> {
                    MultiMap endToEnd = MultiMap.caseInsensitiveMultiMap();
                    Headers.copyEndToEnd(answer.headers(), endToEnd);
                    return new Whole(answer.status(), endToEnd, json, answer.body());
                }))
                .onComplete(done -> memory.close());
    }

    @Override
    public String caller() {
        Set<String> names = new TreeSet<>(List.of("authorization"));
        Set<String> parameters = new HashSet<>();
        for (Service service : engine.deployment().catalog().services().values()) {
            service.forwardHeaders().forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
            parameters.addAll(service.forwardQuery());
        }
        names.removeIf(name -> name.startsWith("accept-"));
        who.headers().names().stream()
                .filter(CREDENTIAL.asMatchPredicate())
                .forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
        // The request's own call carries cookies whether or not any service lists them.
        if (!who.headers().contains(HttpHeaders.AUTHORIZATION)) {
            names.add("cookie");
        }
        List<String> texts = new ArrayList<>();
        names.forEach(name -> Headers.values(who.headers(), name).forEach(value -> texts.add(name + ":" + value)));
        texts.add(who.query().only(each -> parameters.contains(each.name())).toString());
        // Less the port, by which replicas on one machine differ.
        texts.add(
                requireNonNullElse(publicHost(), "").replaceFirst(":\\d+$", "").toLowerCase(Locale.ROOT));
        return Digest.of(texts).toString();
    }

    @Override
    public boolean isKnownTo(Service service) {
        return who.forwardedTo(service, false).isPersonal();
    }

    @Override
    public Future<Void> pause(Duration duration) {
        Context context = engine.vertx.getOrCreateContext();
        Promise<Void> passed = EventLoops.promise(context);
        EventLoops.run(context, () -> engine.time.after(duration.toNanos(), passed::complete));
        return passed.future();
    }

    @Override
    public @Nullable String locate(Service service, String url, String from) {
        return ServiceUrls.locate(service, url, from, publicHost());
    }

    private @Nullable String publicHost() {
        return original == null ? null : original.headers.get("X-Forwarded-Host");
    }
}
