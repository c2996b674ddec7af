package dev.inlay.gateway.internal.demo;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A small REST service for the demo, which serves in-memory tables at {@code /table} and {@code /table/id} and has no
 * embedding. A JSON description sets its envelope, page size and delay, and whether it accepts batches.
 */
final class SampleService {
    private static final int MAX_ROWS = 10_000;

    private final Vertx vertx;
    private final JsonObject description;
    private final JsonObject tables;
    private int lastId = 1000;

    SampleService(Vertx vertx, JsonObject description) {
        this.vertx = vertx;
        this.description = description;
        this.tables = description.getJsonObject("tables");
    }

    /** Listens on its usual port, or on any if that is taken. */
    Future<Integer> listen() {
        return listen(description.getInteger("port")).recover(taken -> listen(0));
    }

    private Future<Integer> listen(int port) {
        return vertx.createHttpServer()
                .requestHandler(request -> request.body().onSuccess(body -> {
                    long delay = description.getLong("delay", 0L);
                    (delay == 0 ? Future.succeededFuture() : vertx.timer(delay))
                            .onSuccess(passed -> serve(request, body));
                }))
                .listen(port, "127.0.0.1")
                .map(HttpServer::actualPort);
    }

    private void serve(HttpServerRequest request, Buffer body) {
        List<String> path = Arrays.stream(request.path().split("/"))
                .filter(segment -> !segment.isEmpty())
                .map(Percent::decode)
                .toList();
        JsonArray table = path.isEmpty() || path.size() > 2 ? null : tables.getJsonArray(path.get(0));
        JsonObject row = table == null || path.size() < 2
                ? null
                : rows(table)
                        .filter(each -> path.get(1).equals(text(each, "id")))
                        .findFirst()
                        .orElse(null);
        try {
            if (table == null || (path.size() == 2 && row == null)) {
                respond(request, 404, JsonObject.of("error", "not found"));
            } else if (row != null) {
                serveRow(request, table, row, body);
            } else if (request.method() == HttpMethod.POST) {
                create(request, path.get(0), table, body.toJsonObject());
            } else if (request.method() == HttpMethod.GET) {
                list(request, table);
            } else {
                respond(request, 405, JsonObject.of("error", "method not allowed"));
            }
        } catch (DecodeException | ClassCastException broken) {
            respond(request, 400, JsonObject.of("error", "the body must be a JSON object"));
        }
    }

    private static void serveRow(HttpServerRequest request, JsonArray table, JsonObject row, Buffer body) {
        if (request.method() == HttpMethod.DELETE) {
            table.getList().remove(rows(table).toList().indexOf(row));
            request.response().setStatusCode(204).end();
            return;
        }
        if (request.method() == HttpMethod.PATCH) {
            row.mergeIn(body.toJsonObject());
        }
        respond(request, 200, row);
    }

    private void create(HttpServerRequest request, String name, JsonArray table, JsonObject given) {
        String required = description.getJsonObject("required", JsonObject.of()).getString(name);
        if (required != null && given.getValue(required) == null) {
            respond(request, 422, JsonObject.of("error", "'" + required + "' is required"));
        } else if (table.size() >= MAX_ROWS) {
            respond(request, 422, JsonObject.of("error", "the sample table is full"));
        } else {
            JsonObject row = JsonObject.of("id", ++lastId).mergeIn(given);
            table.add(row);
            request.response().putHeader("Location", "/" + name + "/" + Percent.encode(text(row, "id")));
            respond(request, 201, row);
        }
    }

    private void list(HttpServerRequest request, JsonArray table) {
        Query query = Query.parse(request.query());
        Stream<JsonObject> found = rows(table);
        for (Query.Parameter parameter : query.parameters()) {
            String field = parameter.name().equals("ids") ? "id" : parameter.name();
            List<String> wanted = description.getBoolean("batches", true)
                    ? List.of(parameter.value().split(",", -1))
                    : List.of(parameter.value());
            found = rows(table).anyMatch(row -> row.containsKey(field))
                    ? found.filter(row -> wanted.contains(text(row, field)))
                    : found;
        }
        List<JsonObject> rows = found.toList();
        String items = description.getString("items");
        if (items == null) {
            respond(request, 200, new JsonArray(rows));
            return;
        }
        int size = description.getInteger("pageSize", MAX_ROWS);
        String asked = requireNonNullElse(query.get("page"), "1");
        int page = asked.matches("[1-9]\\d{0,4}") ? Integer.parseInt(asked) : 1;
        String next = page * size >= rows.size()
                ? null
                : "http://" + request.authority()
                        + query.with("page", Integer.toString(page + 1)).on(request.path());
        respond(
                request,
                200,
                JsonObject.of(
                        "count",
                        rows.size(),
                        "next",
                        next,
                        items,
                        new JsonArray(rows.stream()
                                .skip((page - 1L) * size)
                                .limit(size)
                                .toList())));
    }

    private static Stream<JsonObject> rows(JsonArray table) {
        return table.stream().map(JsonObject.class::cast);
    }

    private static String text(JsonObject row, String field) {
        return String.valueOf(row.getValue(field));
    }

    private static void respond(HttpServerRequest request, int status, Object json) {
        request.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "application/json")
                .end(json.toString());
    }
}
