package dev.inlay.internal.load;

import dev.inlay.internal.http.Headers;
import dev.inlay.internal.identity.Identity;
import dev.inlay.internal.identity.RawIdentity;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import dev.inlay.model.Template;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a request that lookups may carry or depend on: its headers, its query and its route's variables.
 *
 * @param headers the request's headers, less the cookies that its identity leaves out
 * @param identity what its credentials stand for
 */
public record Caller(MultiMap headers, Query query, Map<String, String> variables, Identity identity) {
    /** The headers of both forms of Zipkin's B3 trace context. */
    public static final List<String> B3 =
            List.of("b3", "x-b3-traceid", "x-b3-spanid", "x-b3-parentspanid", "x-b3-sampled", "x-b3-flags");

    private static final List<String> TRACE_CONTEXT =
            Stream.concat(Stream.of("traceparent", "tracestate"), B3.stream()).toList();

    public Caller {
        headers = identity.carried(headers);
    }

    /** Creates a caller who is known by its raw credentials. */
    public Caller(MultiMap headers, Query query, Map<String, String> variables) {
        this(headers, query, variables, RawIdentity.INSTANCE);
    }

    /** The caller's headers and parameters that are forwarded to one service. */
    public record Forwarded(List<Map.Entry<String, String>> headers, Query query) {
        /** Whether a response to it may be meant for this caller alone. */
        public boolean isPersonal() {
            for (Map.Entry<String, String> header : headers) {
                if (!header.getKey().regionMatches(true, 0, "Accept-", 0, "Accept-".length())) {
                    return true;
                }
            }
            return !query.isEmpty();
        }

        /** Adds all that tells this caller from another. */
        public void describe(Identity identity, List<String> texts) {
            identity.rename(headers).forEach(header -> texts.add(header.getKey() + ":" + header.getValue()));
            texts.add(query.toString());
        }

        @Override
        public String toString() {
            return "Forwarded";
        }
    }

    /** An anonymous caller, for calls that no request caused. */
    public static Caller nobody() {
        return new Caller(MultiMap.caseInsensitiveMultiMap(), Query.NONE, Map.of());
    }

    /** What a service is forwarded; for a shared cache, less the credentials. */
    public Forwarded forwardedTo(Service service, boolean shared) {
        List<Map.Entry<String, String>> taken = new ArrayList<>(2);
        for (String name : service.forwardHeaders()) {
            boolean credential = name.equalsIgnoreCase("Authorization") || name.equalsIgnoreCase("Cookie");
            if (headers.contains(name) && !(shared && credential)) {
                Headers.values(headers, name).forEach(value -> taken.add(Map.entry(name, value)));
            }
        }
        return new Forwarded(
                taken,
                service.forwardQuery().isEmpty()
                        ? Query.NONE
                        : query.only(each -> service.forwardQuery().contains(each.name())));
    }

    /** The headers of a call: what is forwarded, and trace context. */
    public MultiMap headersFor(Forwarded forwarded) {
        MultiMap sent = MultiMap.caseInsensitiveMultiMap();
        forwarded.headers.forEach(header -> sent.add(header.getKey(), header.getValue()));
        for (String name : TRACE_CONTEXT) {
            if (headers.contains(name)) {
                sent.set(name, headers.getAll(name));
            }
        }
        return sent.contains(HttpHeaders.ACCEPT) ? sent : sent.set(HttpHeaders.ACCEPT, "application/json");
    }

    /** The value of a template's {@code route.NAME}; null if the route has no such variable. */
    public @Nullable String variable(Template.Variable variable) {
        return variables.get(variable.name().substring(Template.ROUTE.length()));
    }

    @Override
    public String toString() {
        return "Caller";
    }
}
