package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.select.internal.plan.LookupUrls;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Exchange;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Plan;
import dev.inlay.spi.Request;
import io.vertx.core.Future;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The option {@code row-writes}. It turns {@code PATCH /notes?id=eq.7} into {@code PATCH /notes/7}, and likewise a
 * DELETE. The request is still the caller's own, so it can do nothing that the caller could not do at that URL.
 */
final class RowWrites {
    private static final String EQ = "eq.";

    private final Lookup get;
    private final String idField;

    private RowWrites(Lookup get) {
        this.get = get;
        this.idField = get.fields().get(0).toString();
    }

    /** Returns null if the route's rows have no URL of their own at the route's service. */
    static @Nullable RowWrites of(Route route) {
        Resource resource = route.returns();
        Lookup get = resource == null || resource.service() != route.service() ? null : resource.get();
        return get != null && get.method().equals("GET") && get.fields().size() == 1 ? new RowWrites(get) : null;
    }

    /**
     * Sends a write to its row's URL, if its filters name one row of the collection at its path. A write that is at
     * that URL already keeps its path, because a service's redirect to add or cut the last slash brings it there.
     *
     * @return whether it did, and so took the filter from the request
     */
    boolean redirect(Request request, List<Query.Parameter> filters) {
        if (!(request.method().equals("PATCH") || request.method().equals("DELETE"))
                || filters.size() != 1
                || !isIdFilter(filters.get(0))) {
            return false;
        }
        String id = filters.get(0).value().substring(EQ.length());
        // Some servers decode %2F before they resolve dot segments.
        boolean leaves = Arrays.stream(id.split("[/\\\\]", -1)).anyMatch(part -> part.matches("\\.\\.?(;.*)?"));
        String path = leaves || id.matches("[/\\\\]*") ? null : path(id, request);
        if (!isCollection(request)) {
            boolean atRow = path != null && isSamePath(path, request.path()) && !path.equals(path(id + "0", request));
            if (atRow) {
                request.take(filters.get(0)::equals);
            }
            return atRow;
        }
        if (path == null) {
            throw PostgrestErrors.invalid(
                    "'" + idField + "' names no row", "an id that is empty, '.' or '..' would point at another URL");
        }
        request.take(filters.get(0)::equals);
        request.forwardPath(path);
        return true;
    }

    boolean isIdFilter(Query.Parameter parameter) {
        return parameter.name().equals(idField) && parameter.value().startsWith(EQ);
    }

    /** Returns whether the id is in the last segment of a row's path, and the rest is the request's path. */
    private boolean isCollection(Request request) {
        String one = path("1", request);
        String other = path("2", request);
        String own = withoutEndSlash(request.path());
        return one != null
                && other != null
                && !one.equals(other)
                && parent(one).equals(own)
                && parent(other).equals(own);
    }

    /** A service may encode an id in another way than the gateway did. */
    private static boolean isSamePath(String one, String other) {
        return segments(one).equals(segments(other));
    }

    private static List<String> segments(String path) {
        return Arrays.stream(withoutEndSlash(path).split("/", -1))
                .map(Percent::decode)
                .toList();
    }

    private static String parent(String path) {
        String whole = withoutEndSlash(path);
        return whole.substring(0, Math.max(0, whole.lastIndexOf('/')));
    }

    private static String withoutEndSlash(String path) {
        return path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
    }

    /** The template's query is left out, because it is meant for reads and may hold the gateway's own key. */
    private @Nullable String path(String id, Request request) {
        String url = LookupUrls.expand(get, request, variable -> List.of(get.quoted(id)));
        return url == null ? null : Query.NONE.on(url);
    }

    /** A row write without {@code select}. The service's response goes back as it is, but a 404 becomes a 204. */
    record Unselected(boolean count) implements Operation {
        @Override
        public Plan plan() {
            return Plan.NONE;
        }

        @Override
        public Handling handling(int status) {
            return status == 404 ? Handling.NO_ROWS : Handling.RELAY;
        }

        @Override
        public Future<Answer> run(Exchange exchange) {
            return exchange.forward()
                    .map(noRows -> Answer.composed(Json.NULL)
                            .withStatus(204)
                            .withHeader("Content-Type", "")
                            .withHeader("ETag", "")
                            .withHeader("Content-Range", count ? "*/0" : ""));
        }
    }
}
