package dev.inlay.internal.routing;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.EdgeSettings;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.http.Paths;
import dev.inlay.internal.resolve.PlanValidator;
import dev.inlay.json.Json;
import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Plugin;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Request;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request with its matched route, as plugins see and change it. It does no I/O, so {@code explain} uses it too. */
public final class RoutedRequest implements Request {
    private static final Pattern ABSOLUTE = Pattern.compile("(?i)^https?://[^/?]*/?");

    private final String method;
    private final MultiMap headers;
    private final RouteTable.Match match;
    private final String fullPath;
    private final @Nullable String rawQuery;
    private final List<Plugin> asked = new ArrayList<>(1);
    private final List<String> headersRead = new ArrayList<>();
    private Map<String, String> forwardedHeaders = Map.of();
    private @Nullable Query query;
    private @Nullable Query forwarded;
    private @Nullable String forwardedPath;
    private Query taken = Query.NONE;
    private Query added = Query.NONE;
    private @Nullable Json body;

    private RoutedRequest(
            String method, MultiMap headers, RouteTable.Match match, String fullPath, @Nullable String rawQuery) {
        this.method = method;
        this.headers = headers;
        this.match = match;
        this.fullPath = fullPath;
        this.rawQuery = rawQuery;
    }

    /**
     * Normalises a request's target and finds its route; null if none matches.
     *
     * @throws Problem if the target is malformed
     */
    public static @Nullable RoutedRequest of(
            RouteTable routes, String method, String host, String target, MultiMap headers) {
        String local =
                target.startsWith("/") ? target : ABSOLUTE.matcher(target).replaceFirst("/");
        String written = Paths.of(local);
        String path = written.startsWith("/") && written.indexOf('#') < 0 ? Paths.normalise(written) : null;
        if (path == null) {
            throw new Problem(
                    400, "The path is malformed: it has a broken escape, a '#', or a segment that starts with '..;'");
        }
        RouteTable.Match match = routes.match(method, host, path);
        return match == null
                ? null
                : new RoutedRequest(
                        method,
                        headers,
                        match,
                        path,
                        written.length() == local.length() ? null : local.substring(written.length() + 1));
    }

    public Route route() {
        return match.mounted().route();
    }

    public Access access() {
        return match.mounted().access();
    }

    /** The path at the gateway. */
    public String fullPath() {
        return fullPath;
    }

    public String prefix() {
        return match.prefix();
    }

    /** The path and query for the service. */
    public String target() {
        String path = forwardedPath == null ? path() : forwardedPath;
        if (forwarded != null) {
            return forwarded.on(path);
        }
        return rawQuery == null ? path : path + "?" + rawQuery;
    }

    public Map<String, String> forwardedHeaders() {
        return forwardedHeaders;
    }

    /** The headers that plugins have read, by which the response may therefore vary. */
    public List<String> headersRead() {
        return headersRead;
    }

    /** The parameters that plugins took. */
    public Query taken() {
        return taken;
    }

    /** The same, for a route that has this name for the plugin's parameter. An index, as in {@code expand[0]}, stays. */
    public Query takenAs(String parameter) {
        String own = match.parameterOf(plugin());
        if (own == null || own.equals(parameter)) {
            return taken;
        }
        return new Query(taken.parameters().stream()
                .map(each -> each.name().equals(own) || each.name().startsWith(own + "[")
                        ? Query.Parameter.of(parameter + each.name().substring(own.length()), each.value())
                        : each)
                .toList());
    }

    /** The parameters that plugins added for the service. */
    public Query added() {
        return added;
    }

    /** The name of the plugin that the request asks for; empty if none. */
    public String plugin() {
        return asked.isEmpty() ? "" : asked.get(0).name();
    }

    public boolean needsBody() {
        for (Configuration.MountedPlugin each : match.mounted().plugins()) {
            if (each.planner().readsBody(this)) {
                return true;
            }
        }
        return false;
    }

    public void body(@Nullable Json json) {
        body = json;
    }

    /**
     * Has each plugin plan, and checks the result; null if the request asks for none.
     *
     * @throws Problem if the request is wrong
     */
    public @Nullable Operation plan(Catalog catalog) {
        if (method.equals("OPTIONS") || method.equals("TRACE")) {
            // A browser's preflight has the query of the request to come, and its response holds no rows.
            return null;
        }
        Operation operation = null;
        for (Configuration.MountedPlugin each : match.mounted().plugins()) {
            // Listed first, so that its own refusal is counted and described as its own.
            asked.add(each.plugin());
            Operation own = each.planner().plan(this);
            if (own == null) {
                asked.remove(asked.size() - 1);
            } else if (operation != null) {
                throw new Problem(
                        400,
                        "A request may use one of '" + plugin() + "' and '"
                                + each.plugin().name() + "', not both");
            } else {
                operation = own;
            }
        }
        if (operation != null) {
            PlanValidator.check(catalog, access(), operation.plan());
        }
        return operation;
    }

    /** An error in the form that the request's dialect has for it. */
    public Problem describe(Problem problem) {
        Problem described = problem;
        for (Plugin plugin : asked) {
            described = described.isShaped() ? described : plugin.describe(described);
        }
        return described;
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public boolean isWrite() {
        return !(method.equals("GET") || method.equals("HEAD") || method.equals("OPTIONS") || method.equals("TRACE"));
    }

    @Override
    public String path() {
        String rest = fullPath.substring(match.prefix().length());
        return rest.isEmpty() ? "/" : rest;
    }

    @Override
    public Map<String, String> variables() {
        return match.variables();
    }

    @Override
    public Query query() {
        if (query == null) {
            query = Query.parse(rawQuery);
        }
        return query;
    }

    @Override
    public @Nullable String header(String name) {
        headersRead.add(name.toLowerCase(Locale.ROOT));
        return Headers.joined(headers, name);
    }

    @Override
    public boolean rewritesUrlsIn(String field) {
        Resource returns = route().returns();
        EdgeSettings.RewriteUrls urls =
                returns == null ? null : returns.extensions().get(EdgeSettings.RewriteUrls.class);
        return urls != null
                && urls.paths().stream()
                        .anyMatch(path -> path.toString().equals(field)
                                || List.of(field, "*").contains(path.parts().get(0)));
    }

    @Override
    public @Nullable Json body() {
        return body;
    }

    @Override
    public Query take(Predicate<Query.Parameter> own) {
        Query rest = forwarded == null ? query() : forwarded;
        Query theirs = rest.isEmpty() ? rest : rest.only(own);
        if (!theirs.isEmpty()) {
            forwarded = theirs.parameters().size() == rest.parameters().size() ? Query.NONE : rest.only(own.negate());
            taken = taken.with(theirs);
        }
        return theirs;
    }

    @Override
    public void forwardAlso(Query parameters) {
        added = added.with(parameters);
        forwarded = (forwarded == null ? query() : forwarded).with(parameters);
    }

    @Override
    public void forwardPath(String path) {
        forwardedPath = path;
    }

    @Override
    public void forwardHeader(String name, String value) {
        forwardedHeaders = new LinkedHashMap<>(forwardedHeaders);
        forwardedHeaders.put(name, value);
    }
}
