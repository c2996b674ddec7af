package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.load.Pagination;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.LinkRewriter;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Splice;
import dev.inlay.model.Envelope;
import dev.inlay.model.Paging;
import dev.inlay.model.Route;
import dev.inlay.spi.Page;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.util.List;

/**
 * The service's response to the forwarded request, or a further page of it, with its rows found by the route's
 * envelope.
 */
record ServicePage(RequestContext request, String target, MultiMap headers, Json body, boolean isList, List<Json> rows)
        implements Page {
    /** Throws a {@link Problem} if the body does not fit the route's envelope. */
    static ServicePage of(RequestContext request, String target, MultiMap headers, Json body) {
        Route route = request.route();
        Envelope envelope = route.envelope();
        Json holder = envelope.items().get(body);
        boolean list = body.isArray()
                || route.list()
                || (holder == null ? crossesArray(envelope.items(), body) : holder.isArray() || holder.isNull());
        Json entity = list ? null : envelope.entity(body);
        List<Json> rows = list ? envelope.rows(body) : entity == null ? List.of() : List.of(entity);
        if (rows == null) {
            throw new Problem(
                    502, "The service '" + route.service() + "' answered with no list at '" + envelope.items() + "'");
        }
        return new ServicePage(request, target, headers, body, list, rows);
    }

    /** Whether a path such as {@code edges.node} meets an array on its way, even an empty one. */
    private static boolean crossesArray(JsonPath path, Json body) {
        Json value = body;
        for (String part : path.parts()) {
            value = value == null || value.isArray() ? value : value.get(part);
        }
        return value != null && value.isArray();
    }

    @Override
    public boolean hasNext() {
        return isList && Pagination.goesOn(paging(), headers, body, rows.size());
    }

    /** A service that is told the gateway's host may put that in its links. */
    String nextTarget() {
        return requireNonNull(
                Pagination.next(
                        request.route().service(),
                        paging(),
                        target,
                        headers,
                        body,
                        rows.size(),
                        ForwardedHeaders.base(request)),
                "no next page");
    }

    @Override
    public Splice edit() {
        Splice splice = new Splice(body);
        Json next = isList && paging() instanceof Paging.Url ? Pagination.pointer(paging(), body) : null;
        String url = next != null && next.isString() ? next.text() : "";
        // Where nothing is declared, "next" may as well hold a cursor, which is not the gateway's to change.
        if (next != null && (url.startsWith("/") || url.contains("?") || url.contains("://"))) {
            splice.replace(next, Json.string(new LinkRewriter(request).page(url)));
        }
        return splice;
    }

    private Paging paging() {
        return request.route().envelope().next();
    }
}
