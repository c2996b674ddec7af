package dev.inlay.select.internal.run;

import dev.inlay.json.Json;
import dev.inlay.json.JsonContent;
import dev.inlay.json.JsonName;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Splice;
import dev.inlay.model.Envelope;
import dev.inlay.model.Query;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Page;
import dev.inlay.spi.PagingFields;
import dev.inlay.spi.Problem;
import dev.inlay.spi.Row;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the response from the selected rows: the body, in the service's envelope or without it, and the count and the
 * next link that go with it.
 *
 * @param page the service's first page
 */
record SelectResponse(SelectRequest request, Envelope envelope, Page page, Selection selection, Projection projection) {
    /** {@code url} gives the request's own URL with another query. */
    Answer build(Function<Query, String> url) {
        return request.selectsRows(selection.level()) ? pagedByGateway(url) : pagedByService();
    }

    private Answer pagedByService() {
        int rows = selection.rows().size();
        Answer response = body(page.edit());
        if (request.http().isWrite()) {
            return request.preferences().count() ? response.withHeader("Content-Range", "*/" + rows) : response;
        }
        if (!page.isList()) {
            return response;
        }
        // Without its envelope, the link in the service's body would be lost.
        String next = request.unwrap() ? page.nextUrl() : null;
        response = next == null ? response : response.withHeader("Link", link(next));
        return response.withHeader("Content-Range", range(0, rows, "*"));
    }

    private Answer pagedByGateway(Function<Query, String> url) {
        long offset = page.isList() ? request.range().offset() : 0;
        int rows = selection.rows().size();
        OptionalLong total = selection.total();
        boolean counted = request.preferences().count() && total.isPresent();
        String range = range(offset, rows, counted ? Long.toString(total.getAsLong()) : "*");
        if (counted && offset > total.getAsLong()) {
            throw PostgrestErrors.of(
                            416,
                            "PGRST103",
                            "Requested range not satisfiable",
                            Json.string("An offset of " + offset + " was requested, but there are only "
                                    + total.getAsLong() + " rows."),
                            null)
                    .withHeader("Content-Range", range);
        }
        Splice splice = page.edit();
        Answer response = body(splice).withHeader("Content-Range", range);
        if (!page.isList()) {
            return response;
        }
        long end = offset + rows;
        boolean more = end < total.orElse(Long.MAX_VALUE);
        String next = more && rows > 0 && request.canLinkOn()
                ? url.apply(request.http().query().with("offset", Long.toString(end)))
                : null;
        response = replacePaging(response, splice, more, next);
        return counted && rows < total.getAsLong() ? response.withStatus(206) : response;
    }

    /** Replaces the service's next link and total with the gateway's. */
    private Answer replacePaging(Answer response, Splice splice, boolean more, @Nullable String next) {
        Json body = page.body();
        SelectLevel level = selection.level();
        boolean otherRows = !level.filters().isEmpty() || level.grouping() != null;
        Json total = envelope.total() == null ? null : envelope.total().get(body);
        if (total != null && selection.total().isPresent()) {
            splice.replace(total, out -> out.value(selection.total().getAsLong()));
        } else if (total != null && otherRows) {
            splice.replace(total, Json.NULL);
        }
        PagingFields paging = page.pagingFields();
        if (paging.cursor() != null) {
            splice.replace(paging.cursor(), Json.NULL);
        }
        if (paging.more() != null) {
            splice.replace(paging.more(), Json.parse(Boolean.toString(more)));
        }
        Json place = paging.url();
        if (place != null) {
            splice.replace(place, out -> out.value(next));
        }
        if (request.skipped() > 0) {
            // Only the gateway's own offset made the service link back, to a page that lacks the caller's query.
            Stream.of("previous", "prev")
                    .map(body::get)
                    .filter(link -> link != null && link.isString())
                    .forEach(link -> splice.replace(link, Json.NULL));
        }
        boolean inBody = place != null && !request.unwrap();
        Answer linked = response.withHeader("Link", next == null || inBody ? "" : link(next));
        if (paging.cursorHeader() != null) {
            linked = linked.withHeader(paging.cursorHeader(), "");
        }
        if (otherRows) {
            linked = linked.withHeader("X-Total-Count", "");
        }
        String totalHeader = paging.totalHeader();
        if (totalHeader == null || totalHeader.equalsIgnoreCase("Content-Range")) {
            return linked;
        }
        return selection.total().isPresent()
                ? linked.withHeader(totalHeader, Long.toString(selection.total().getAsLong()))
                : otherRows ? linked.withHeader(totalHeader, "") : linked;
    }

    private Answer body(Splice splice) {
        SelectLevel level = selection.level();
        List<Row> rows = selection.rows();
        if (request.preferences().object()) {
            return Answer.composed(projection.one(level, rows.get(0)))
                    .withHeader("Content-Type", Preferences.OBJECT + "; charset=utf-8");
        }
        if (request.unwrap()) {
            return Answer.composed(projection.list(level, rows));
        }
        Json holder = !page.isList()
                ? null
                : page.body().isArray() ? page.body() : envelope.items().get(page.body());
        boolean choosesRows = request.selectsRows(level) || level.grouping() != null;
        List<Json> arrays = holder == null && choosesRows ? arraysUnderWildcard() : List.of();
        if (holder != null && (holder.isArray() || !rows.isEmpty())) {
            splice.replace(holder, projection.list(level, rows));
        } else if (!arrays.isEmpty()) {
            // The rows have one order now, so they all go in the first array.
            arrays.forEach(
                    array -> splice.replace(array, out -> out.beginArray().endArray()));
            splice.replace(arrays.get(0), projection.list(level, rows));
        } else if (page.isList() && page.rows().isEmpty() && !rows.isEmpty()) {
            addList(splice, projection.list(level, rows));
        } else if (page.isList() && !page.rows().isEmpty() && choosesRows) {
            throw noArray();
        } else if (!page.rows().isEmpty()) {
            rows.forEach(row -> splice.replace(row.json(), projection.one(level, row)));
        }
        return Answer.composed(splice);
    }

    /** The arrays of a list whose {@code items} ends in {@code *}; none if any member there is something else. */
    private List<Json> arraysUnderWildcard() {
        String items = envelope.items().toString();
        if (!page.isList() || !(items.equals("*") || items.endsWith(".*"))) {
            return List.of();
        }
        Json parent = items.equals("*")
                ? page.body()
                : JsonPath.of(items.substring(0, items.length() - 2)).get(page.body());
        List<Json> members = parent == null || !parent.isObject() ? List.of() : parent.children();
        return members.stream().allMatch(Json::isArray) ? members : List.of();
    }

    /** Adds the {@code items} that a service leaves out of an empty list, because even that has a count. */
    private void addList(Splice splice, JsonContent list) {
        List<String> path = envelope.items().parts();
        Json object = page.body();
        int depth = 0;
        Json inner = object.get(path.get(0));
        while (inner != null && inner.isObject() && depth + 1 < path.size()) {
            object = inner;
            inner = object.get(path.get(++depth));
        }
        if (inner != null && !inner.isNull()) {
            throw noArray();
        }
        List<String> missing = path.subList(depth + 1, path.size());
        splice.put(object, JsonName.of(path.get(depth)), out -> {
            missing.forEach(name -> out.beginObject().name(name));
            out.value(list);
            missing.forEach(name -> out.endObject());
        });
    }

    private Problem noArray() {
        return new Problem(
                502,
                "The service's answer has no single array at '" + envelope.items() + "' to put the selected rows in");
    }

    private static String link(String url) {
        return "<" + url + ">; rel=\"next\"";
    }

    private static String range(long offset, int rows, String total) {
        return (rows == 0 ? "*" : offset + "-" + (offset + rows - 1)) + "/" + total;
    }
}
