package dev.inlay.gateway.learn;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A list on a mock service, with the habits that a test chooses for it. It ignores parameters that it does not know. */
final class Table {
    /** How it wraps and pages its rows. */
    enum Paging {
        NONE,
        NEXT_URL,
        LINK_HEADER,
        CURSOR,
        HEADER_CURSOR,
        PAGE,
        PAGE_FROM_ZERO,
        OFFSET,
        SKIP,
        AFTER
    }

    /** How it takes the keys of a filter. */
    enum Filter {
        NONE,
        ONE_KEY,
        COMMAS,
        PLURAL,
        REPEATED,
        DJANGO,
        BRACKETS,
        JSON_API,
        POSTGREST
    }

    final String path;
    final List<JsonNode> rows = new ArrayList<>();
    final Map<String, Filter> filters = new LinkedHashMap<>();
    String id = "id";
    String items = "data";
    String item = "";
    Paging paging = Paging.NONE;
    int pageSize = 3;
    int maxKeys = Integer.MAX_VALUE;
    boolean hasGet = true;
    /** May respond in the table's place, and says whether it did. */
    Predicate<Seen> guard = seen -> false;

    Table(String path) {
        this.path = path;
    }

    /** Single quotes in the rows stand for double ones. */
    Table(String path, String rows) {
        this(path);
        Response.tree(rows).forEach(this.rows::add);
    }

    /** Rows with the ids from 1 up, and the fields that {@code fields} gives for each. */
    static Table numbered(String path, int count, Function<Integer, String> fields) {
        return new Table(
                path,
                IntStream.rangeClosed(1, count)
                        .mapToObj(n -> "{'id': " + n + ", " + fields.apply(n) + "}")
                        .toList()
                        .toString());
    }

    Table filter(String field, Filter filter) {
        filters.put(field, filter);
        return this;
    }

    Table paging(Paging style) {
        paging = style;
        return this;
    }

    /** Serves it, and returns the URL of its list. */
    String serve(Mock mock) {
        mock.on("GET", path + "/*", seen -> {
            if (guard.test(seen)) {
                return;
            }
            if (seen.path().equals(path)) {
                list(mock, seen);
            } else {
                one(seen, Percent.decode(seen.path().substring(path.length() + 1)));
            }
        });
        return mock.url() + path;
    }

    private void one(Seen seen, String key) {
        rows.stream()
                .filter(row -> hasGet && row.path(id).asText().equals(key))
                .findFirst()
                .ifPresentOrElse(
                        row -> seen.reply(200, item.isEmpty() ? row.toString() : "{\"" + item + "\":" + row + "}"),
                        () -> seen.reply(404, "{}"));
    }

    private void list(Mock mock, Seen seen) {
        List<JsonNode> found = rows;
        for (Map.Entry<String, Filter> filter : filters.entrySet()) {
            List<String> keys = keys(seen, filter.getKey(), filter.getValue());
            if (keys.size() > maxKeys) {
                seen.reply(400, "{}");
                return;
            }
            found = found.stream()
                    .filter(row -> keys.isEmpty() || !Collections.disjoint(keys, keysOf(row, filter.getKey())))
                    .toList();
        }
        page(mock, seen, found);
    }

    static List<String> keysOf(JsonNode row, String field) {
        JsonNode value = row.path(field);
        List<String> keys = new ArrayList<>();
        (value.isArray() ? value : List.of(value)).forEach(key -> keys.add(key.asText()));
        return value.isNull() ? List.of() : keys;
    }

    private static List<String> keys(Seen seen, String field, Filter filter) {
        String plural = field.endsWith("s") ? field : field + "s";
        return switch (filter) {
            case NONE -> List.of();
            case ONE_KEY -> seen.keys(field).stream().limit(1).toList();
            case COMMAS -> commas(seen.param(field));
            case PLURAL -> commas(seen.param(plural));
            case REPEATED -> repeated(seen, field);
            case DJANGO -> commas(seen.param(field + "__in"));
            case BRACKETS -> repeated(seen, plural + "[]");
            case JSON_API -> commas(seen.param("filter[" + field + "]"));
            case POSTGREST ->
                commas(Optional.ofNullable(seen.param(field))
                        .map(value -> value.startsWith("in.(") ? value.substring(4, value.length() - 1) : "none")
                        .orElse(null));
        };
    }

    private static List<String> commas(String value) {
        return value == null ? List.of() : List.of(value.split(","));
    }

    private static List<String> repeated(Seen seen, String name) {
        return Query.of(seen.request().uri()).only(each -> each.name().equals(name)).parameters().stream()
                .map(Query.Parameter::value)
                .toList();
    }

    private void page(Mock mock, Seen seen, List<JsonNode> found) {
        int start = Math.max(0, Math.min(start(seen, found), found.size()));
        int end = paging == Paging.NONE ? found.size() : Math.min(found.size(), start + pageSize);
        boolean more = end < found.size();
        String page = found.subList(start, end).toString();
        String url = mock.url()
                + Query.of(seen.request().uri()).with("from", "" + end).on(path);
        String wrapped = "{\"" + items + "\":" + page;
        switch (paging) {
            case NONE, PAGE -> seen.reply(200, page);
            case NEXT_URL ->
                seen.reply(
                        200,
                        wrapped + ",\"count\":" + found.size() + ",\"next\":" + (more ? '"' + url + '"' : null) + "}");
            case LINK_HEADER -> seen.reply(200, page, "Link", "<" + url + ">; rel=" + (more ? "next" : "self"));
            case CURSOR ->
                seen.reply(200, wrapped + ",\"meta\":{\"nextPageToken\":" + (more ? "\"c" + end + '"' : null) + "}}");
            case HEADER_CURSOR ->
                seen.reply(200, page, "X-Total-Count", "" + found.size(), "X-Next-Cursor", more ? "c" + end : "");
            case PAGE_FROM_ZERO, OFFSET -> seen.reply(200, wrapped + ",\"total\":" + found.size() + "}");
            case SKIP -> seen.reply(200, wrapped + ",\"count\":" + (end - start) + "}");
            default -> seen.reply(200, wrapped + ",\"has_more\":" + more + "}");
        }
    }

    private int start(Seen seen, List<JsonNode> found) {
        return switch (paging) {
            case NONE -> 0;
            case NEXT_URL, LINK_HEADER -> number(seen, "from", 0);
            case CURSOR -> number(seen, "pageToken", 0);
            case HEADER_CURSOR -> number(seen, "cursor", 0);
            case PAGE -> (number(seen, "page", 1) - 1) * pageSize;
            case PAGE_FROM_ZERO -> number(seen, "page", 0) * pageSize;
            case OFFSET -> number(seen, "offset", 0);
            case SKIP -> number(seen, "$skip", 0);
            case AFTER ->
                found.stream().map(row -> row.path(id).asText()).toList().indexOf(seen.param("starting_after")) + 1;
        };
    }

    private static int number(Seen seen, String name, int otherwise) {
        return seen.param(name) == null
                ? otherwise
                : Integer.parseInt(seen.param(name).replace("c", ""));
    }

    /** The rows of a response of its list. */
    JsonNode rowsIn(JsonNode body) {
        return body.isArray() ? body : body.get(items);
    }
}
