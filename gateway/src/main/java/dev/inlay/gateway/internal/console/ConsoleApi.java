package dev.inlay.gateway.internal.console;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.engine.Engine;
import dev.inlay.internal.engine.Explanation;
import dev.inlay.internal.http.Headers;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** The JSON endpoints that the console's page calls. The code that mounts them must add authorization. */
public final class ConsoleApi {
    private static final int MAX_REQUEST_BYTES = 1024 * 1024;

    private final Vertx vertx;
    private final Engine engine;
    private final TotalsHistory totals;
    private final ReloadStatus reloads;
    private final Playground playground;

    public ConsoleApi(Vertx vertx, Engine engine, Supplier<String> metrics, ReloadStatus reloads) {
        this.vertx = vertx;
        this.engine = engine;
        this.totals = new TotalsHistory(metrics, System::nanoTime);
        this.reloads = reloads;
        this.playground = new Playground(vertx, engine);
    }

    /** Adds the endpoints to a router, and starts to sample the metrics. A refused request fails its routing context with a {@link Problem}. */
    public void mount(Router router) {
        vertx.setPeriodic(
                TotalsHistory.INTERVAL.toMillis(),
                id -> vertx.executeBlocking(Executors.callable(totals::sample), false));
        router.get("/console/status").handler(routing -> respond(routing, Future.succeededFuture(reloads.toJson())));
        router.get("/console/history")
                .handler(routing -> respond(routing, vertx.executeBlocking(totals::toJson, false)));
        router.get("/console/catalog")
                .handler(routing -> respond(
                        routing, vertx.executeBlocking(() -> CatalogSummary.of(engine.configuration()), false)));
        router.get("/console/totals").handler(this::totals);
        router.post("/console/*").handler(ConsoleApi::requireJson);
        router.post("/console/*").handler(BodyHandler.create(false).setBodyLimit(MAX_REQUEST_BYTES));
        router.post("/console/explain")
                .handler(routing -> respond(routing, Future.succeededFuture(plan(playgroundRequest(routing)))));
        router.post("/console/send").handler(this::send);
    }

    private static void requireJson(RoutingContext routing) {
        if (!Headers.isJson(routing.request().headers())) {
            throw new Problem(415, "This call takes application/json");
        }
        routing.next();
    }

    private PlaygroundRequest playgroundRequest(RoutingContext routing) {
        return PlaygroundRequest.read(
                requireNonNullElse(routing.body().asString(), ""),
                engine.configuration().settings().listen());
    }

    private void send(RoutingContext routing) {
        PlaygroundRequest playgroundRequest = playgroundRequest(routing);
        JsonObject plan = plan(playgroundRequest);
        respond(routing, playground.send(playgroundRequest).map(plan::mergeIn));
    }

    private JsonObject plan(PlaygroundRequest playgroundRequest) {
        try {
            Explanation plan = Explanation.of(
                    engine.configuration(),
                    playgroundRequest.method().name(),
                    playgroundRequest.target(),
                    playgroundRequest.headers(),
                    playgroundRequest.json());
            return JsonObject.of(
                    "plan",
                    JsonObject.of(
                            "route", plan.route(),
                            "plugin", plan.plugin(),
                            "forward", CredentialMask.inQuery(plan.forward()),
                            "levels",
                                    plan.levels().stream()
                                            .map(level -> level.stream()
                                                    .map(CredentialMask::inQuery)
                                                    .toList())
                                            .toList(),
                            "notes",
                                    plan.notes().stream()
                                            .map(CredentialMask::inQuery)
                                            .toList()));
        } catch (Problem refused) {
            return JsonObject.of("refusal", JsonObject.of("status", refused.status(), "detail", refused.detail()));
        }
    }

    private void totals(RoutingContext routing) {
        vertx.executeBlocking(totals::now, false)
                .onFailure(routing::fail)
                .onSuccess(text -> routing.response()
                        .putHeader("Content-Type", "text/plain; charset=utf-8")
                        .end(text));
    }

    private static void respond(RoutingContext routing, Future<JsonObject> json) {
        json.onFailure(routing::fail)
                .onSuccess(body -> routing.response()
                        .putHeader("Content-Type", "application/json")
                        .end(body.toBuffer()));
    }
}
