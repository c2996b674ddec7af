package dev.inlay.inclusion.internal.write;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.json.Json;
import dev.inlay.json.JsonWriter;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Serves {@code /transactions} on the admin port, where operators list and dismiss unfinished compound writes. */
public record TransactionsEndpoint(Journal journal, UnaryOperator<String> withoutSecrets) {
    /** The stored members that hold or may quote a URL. The journal keeps them whole, because an undo needs them. */
    private static final Set<String> MASKED = Set.of("request", "cause", "target", "delete", "note");

    void addTo(Router admin) {
        admin.get("/transactions").handler(this::list);
        admin.delete("/transactions/:id").handler(this::dismiss);
    }

    /** Serves the reason that the journal could not be opened, since an empty list would be untrue. */
    public static Route addFailureTo(Router admin, Throwable failure) {
        return admin.route("/transactions*").handler(routing -> unavailable(routing, failure));
    }

    private void list(RoutingContext routing) {
        journal.unfinished().onFailure(failure -> unavailable(routing, failure)).onSuccess(writes -> {
            JsonWriter out = new JsonWriter().beginArray();
            for (Journal.StoredWrite write : writes) {
                out.beginObject().name("id").value(write.id());
                out.name("state").value(write.state().label());
                out.name("began").value(write.began().toString());
                out.name("active").value(Json.parse(Boolean.toString(write.owned())));
                writeMembers(write.steps(), out);
                out.endObject();
            }
            routing.response()
                    .putHeader("Content-Type", "application/json")
                    .putHeader("Cache-Control", "no-store")
                    .end(Buffer.buffer(out.endArray().toBytes()));
        });
    }

    private void writeMembers(Json object, JsonWriter out) {
        JsonObjects.of(object).forEach((name, value) -> {
            if (MASKED.contains(name)) {
                out.name(name).value(withoutSecrets.apply(JsonObjects.text(object, name)));
            } else if (name.equals("created")) {
                writeMembers(value, out.name(name).beginObject());
                out.endObject();
            } else if (name.equals("steps")) {
                out.name(name).beginArray();
                for (Json step : value.children()) {
                    writeMembers(step, out.beginObject());
                    out.endObject();
                }
                out.endArray();
            } else {
                out.name(name).value(value);
            }
        });
    }

    private void dismiss(RoutingContext routing) {
        String id = routing.pathParam("id");
        // PostgreSQL refuses some characters in text, and would fail every write that shares the commit.
        Future<Optional<WriteState>> had =
                id.matches("[\\w-]+") ? journal.dismiss(id) : Future.succeededFuture(Optional.empty());
        had.onFailure(failure -> unavailable(routing, failure)).onSuccess(state -> {
            if (state.isEmpty()) {
                refuse(routing, new Problem(404, "There is no such unfinished write"));
            } else if (state.get() == WriteState.RUNNING) {
                refuse(
                        routing,
                        new Problem(409, "The write is still running; it can be dismissed once it has an outcome"));
            } else {
                routing.response().setStatusCode(204).end();
            }
        });
    }

    private static void unavailable(RoutingContext routing, Throwable failure) {
        refuse(routing, new Problem(503, "Nothing is known of unfinished writes, since " + failure.getMessage()));
    }

    private static void refuse(RoutingContext routing, Problem problem) {
        routing.response().headers().addAll(problem.headers());
        routing.response().setStatusCode(problem.status()).end(Buffer.buffer(problem.body()));
    }
}
