package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.paging.FirstPage;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.ListReader;
import dev.inlay.internal.paging.MoreFlag;
import dev.inlay.internal.paging.PageLinks;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.paging.PageRows;
import dev.inlay.internal.paging.PageStyle;
import dev.inlay.internal.paging.Total;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.proxy.LinkRewriter;
import dev.inlay.internal.proxy.RowUrlRewriter;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.json.Splice;
import dev.inlay.model.Envelope;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.Page;
import dev.inlay.spi.PagingFields;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The service's response to the forwarded request, or a further page of it, with its rows found by the route's
 * envelope.
 *
 * @param list the state of reading the list after this page; null for a single entity
 */
record ServicePage(
        RequestContext request,
        String target,
        MultiMap headers,
        Json body,
        List<Json> rows,
        @Nullable ListReader list) implements Page {
    /** Throws a {@link Problem} if the body does not fit the route's envelope. */
    static ServicePage of(RequestContext request, String target, MultiMap headers, Json body) {
        Route route = request.route();
        Envelope envelope = route.envelope();
        Json holder = envelope.items().get(body);
        boolean list = body.isArray()
                || (route.list() && !(holder == null && isWrittenEntity(request, headers, body)))
                || (holder == null ? envelope.items().meetsArray(body) : holder.isArray() || holder.isNull());
        if (!list) {
            Json entity = envelope.entity(body);
            return new ServicePage(request, target, headers, body, entity == null ? List.of() : List.of(entity), null);
        }
        PageRows rows = PageRows.in(body, envelope);
        if (rows == null) {
            throw new Problem(
                    502, "The service '" + route.service() + "' answered with no list at '" + envelope.items() + "'");
        }
        ListPage page = new ListPage(new PageRequest(target, null), headers, body, rows);
        return new ServicePage(
                request,
                target,
                headers,
                body,
                rows.rows(),
                ListReader.first(source(request, page), page.request(), page));
    }

    /** A write to a list's URL mostly returns the one entity that it made, although a search by POST returns a list. */
    private static boolean isWrittenEntity(RequestContext request, MultiMap headers, Json body) {
        Route route = request.route();
        Json entity = request.routed().isWrite() ? route.envelope().entity(body) : null;
        if (entity == null) {
            return false;
        }
        JsonPath total = route.envelope().total();
        Resource returns = route.returns();
        return headers.contains(HttpHeaders.LOCATION)
                || (returns != null
                        && !returns.id().isEmpty()
                        && Key.of(entity, returns.id()) != null
                        && (total == null || total.get(body) == null));
    }

    private static ListReader.Source source(RequestContext request, ListPage page) {
        Route route = request.route();
        List<Query.Parameter> taken = request.routed().taken().parameters();
        Query callers = request.routed().query().only(parameter -> !taken.contains(parameter));
        FirstPage first = new FirstPage(PageStyle.of(route.envelope()), callers, page);
        return new ListReader.Source(
                route.service(),
                route.envelope(),
                route.returns() == null ? List.of() : route.returns().id(),
                "this request",
                // A service that is told the gateway's host may put that in its links.
                (url, from) -> ServiceUrls.locate(route.service(), url, from, ForwardedHeaders.base(request)),
                first.skipped(),
                first::isCallersChoice);
    }

    @Override
    public boolean isList() {
        return list != null;
    }

    @Override
    public boolean hasNext() {
        return list != null && !list.isWhole();
    }

    @Override
    public OptionalLong total() {
        return list == null ? OptionalLong.empty() : list.total();
    }

    @Override
    public boolean mayIgnoreOffset() {
        return list != null && list.mayIgnoreOffset();
    }

    @Override
    public @Nullable String nextUrl() {
        Json next = hasNext() && PageStyle.of(request.route().envelope()) instanceof PageStyle.Url url
                ? ListReader.unlessBlank(url.in(Json.of(edit())))
                : null;
        return next != null && next.isString() ? next.text() : null;
    }

    @Override
    public PagingFields pagingFields() {
        if (list == null) {
            return PagingFields.NONE;
        }
        Envelope envelope = request.route().envelope();
        PageStyle style = PageStyle.of(envelope);
        return new PagingFields(
                style instanceof PageStyle.Url url ? url.in(body) : null,
                style instanceof PageStyle.BodyCursor cursor ? cursor.path().get(body) : null,
                MoreFlag.in(envelope, body),
                style instanceof PageStyle.HeaderCursor cursor ? cursor.header() : null,
                Total.of(envelope).header());
    }

    @Override
    public Splice edit() {
        Splice splice = new Splice(body);
        if (list != null && PageStyle.of(request.route().envelope()) instanceof PageStyle.Url style) {
            for (Json link : PageLinks.in(body, style)) {
                String url = link.isString() ? link.text() : "";
                // Where nothing is declared, "next" may as well hold a cursor, which is not the gateway's to change.
                if (url.startsWith("/") || url.contains("?") || url.contains("://")) {
                    splice.replace(link, Json.string(new LinkRewriter(request).page(url)));
                }
            }
        }
        return splice;
    }

    /** This page as the caller is to see it. The list is still read on from what the service wrote. */
    ServicePage rewritten(RowUrlRewriter urls) {
        Json shown = urls.shownPage(body, rows);
        if (shown == body) {
            return this;
        }
        Envelope envelope = request.route().envelope();
        List<Json> shownRows =
                list == null ? List.of(requireNonNull(envelope.entity(shown))) : counterparts(shown, envelope);
        for (int i = 0; i < rows.size(); i++) {
            urls.remember(shownRows.get(i), rows.get(i));
        }
        return new ServicePage(request, target, headers, shown, shownRows, list);
    }

    /** This page's rows in an edited copy of its body. The body also holds the rows that were left out as repeats. */
    private List<Json> counterparts(Json edited, Envelope envelope) {
        List<Json> after = requireNonNull(PageRows.in(edited, envelope)).rows();
        if (after.size() == rows.size()) {
            return after;
        }
        List<Json> before = requireNonNull(PageRows.in(body, envelope)).rows();
        List<Json> kept = new ArrayList<>(rows.size());
        for (int i = 0; kept.size() < rows.size(); i++) {
            if (before.get(i).equals(rows.get(kept.size()))) {
                kept.add(after.get(i));
            }
        }
        return kept;
    }
}
