package dev.inlay.internal.proxy;

import dev.inlay.internal.config.EdgeSettings;
import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.resolve.RowUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Splice;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@code rewrite-urls} to the rows of one request, and remembers what it replaced. Rows are rewritten after the
 * cache, because the result depends on how the caller reached the gateway.
 */
public final class RowUrlRewriter implements RowUrls {
    /** What an entry of {@link #originals} takes beside the bytes of its values. */
    private static final int ENTRY_BYTES = 160;

    private final RequestContext request;
    /** A large page is rewritten on a worker. */
    private final Map<Json, Json> originals = new ConcurrentHashMap<>();

    private @Nullable PublicAddress gateway;
    private @Nullable ForwardedBase told;

    public RowUrlRewriter(RequestContext request) {
        this.request = request;
    }

    /** Whether the route's own rows have URLs to rewrite. */
    public boolean rewritesPages() {
        return !paths(request.route().returns()).isEmpty();
    }

    /** The body of a page of the route's service, with the URLs of these rows in it rewritten. */
    public Json shownPage(Json body, List<Json> rows) {
        Splice splice = new Splice(body);
        List<JsonPath> paths = paths(request.route().returns());
        rows.forEach(row -> rewrite(row, paths, request.route().service(), told(), remembering(splice)));
        if (splice.isEmpty()) {
            return body;
        }
        request.memory().charge(body.weight());
        return Json.of(splice);
    }

    /** Notes that one row is shown in place of another. */
    public void remember(Json shown, Json original) {
        if (!shown.equals(original) && originals.putIfAbsent(shown, original) == null) {
            request.memory().charge(ENTRY_BYTES + (shown.isString() ? shown.length() : 0));
        }
    }

    /**
     * An entity that a plugin has from a call of its own, with its URLs rewritten. No key is read from it, so nothing is remembered or charged.
     *
     * @param forwarded whether its call carried the forwarded headers
     */
    public Json shownAlone(Resource resource, Json entity, boolean forwarded) {
        Splice splice = new Splice(entity);
        rewrite(
                entity,
                paths(resource),
                forwarded ? request.route().service() : resource.service(),
                forwarded ? told() : null,
                splice::replace);
        return splice.isEmpty() ? entity : Json.of(splice);
    }

    @Override
    public Json shown(Resource resource, Json entity) {
        List<JsonPath> paths = paths(resource);
        if (paths.isEmpty()) {
            return entity;
        }
        Splice splice = new Splice(entity);
        rewrite(entity, paths, resource.service(), null, remembering(splice));
        Json shown = splice.isEmpty() ? entity : Json.of(splice);
        remember(shown, entity);
        return shown;
    }

    @Override
    public Json original(Json shown) {
        return originals.isEmpty() ? shown : originals.getOrDefault(shown, shown);
    }

    @Override
    public String ownUrl(Service target, String url) {
        String located = target.name().equals(request.route().service().name())
                ? ServiceUrls.locate(target, url, "/", told())
                : null;
        if (located == null) {
            return url;
        }
        BaseUrl base = target.urls().get(0);
        return (base.secure() ? "https://" : "http://") + base.authority() + base.path() + located;
    }

    private static List<JsonPath> paths(@Nullable Resource resource) {
        EdgeSettings.RewriteUrls setting =
                resource == null ? null : resource.extensions().get(EdgeSettings.RewriteUrls.class);
        return setting == null ? List.of() : setting.paths();
    }

    private BiConsumer<Json, Json> remembering(Splice splice) {
        return (value, shown) -> {
            remember(shown, value);
            splice.replace(value, shown);
        };
    }

    private void rewrite(
            Json row,
            List<JsonPath> paths,
            Service writer,
            @Nullable ForwardedBase base,
            BiConsumer<Json, Json> replace) {
        for (JsonPath path : paths) {
            for (Json value : path.all(row)) {
                String written = value.isString() ? value.text() : "";
                String url = atGateway(written, writer, base);
                if (url != null && !url.equals(written)) {
                    replace.accept(value, Json.string(url));
                }
            }
        }
    }

    /** Services may share an address, so each that the URL could name is tried, starting with the one that wrote it. */
    private @Nullable String atGateway(String url, Service writer, @Nullable ForwardedBase base) {
        String routed = routed(url, writer, base);
        if (routed != null || !ServiceLink.isAbsolute(url)) {
            return routed;
        }
        String lowerCase = url.toLowerCase(Locale.ROOT);
        for (Service service : request.deployment().catalog().services().values()) {
            boolean mayName = Stream.concat(service.urls().stream(), service.aliases().stream())
                    .anyMatch(each -> lowerCase.contains(each.authority()));
            routed = mayName ? routed(url, service, null) : null;
            if (routed != null) {
                return routed;
            }
        }
        return null;
    }

    private @Nullable String routed(String url, Service service, @Nullable ForwardedBase base) {
        ServiceLink link = ServiceLink.of(service, url, base);
        String prefix = link == null
                ? null
                : request.deployment()
                        .routes()
                        .prefixTo(service, link.path(), ForwardedHeaders.host(request.http()), request.routed());
        return link == null || prefix == null ? null : link.at(gateway(), prefix);
    }

    private PublicAddress gateway() {
        if (gateway == null) {
            gateway = PublicAddress.of(request);
        }
        return gateway;
    }

    private ForwardedBase told() {
        if (told == null) {
            told = ForwardedHeaders.base(request, gateway());
        }
        return told;
    }
}
