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
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The calls behind the console's page. Whoever mounts them guards them. */
public final class ConsoleApi {
    private static final int MAX_TRIAL_BYTES = 1024 * 1024;

    private final Vertx vertx;
    private final Engine engine;
    private final Supplier<String> metrics;
    private final Playground playground;

    public ConsoleApi(Vertx vertx, Engine engine, Supplier<String> metrics) {
        this.vertx = vertx;
        this.engine = engine;
        this.metrics = metrics;
        this.playground = new Playground(vertx, engine);
    }

    /** Adds the calls. What they refuse fails the routing with a {@link Problem}. */
    public void mount(Router router) {
        router.get("/console/catalog")
                .handler(routing ->
                        answer(routing, vertx.executeBlocking(() -> CatalogSummary.of(engine.configuration()), false)));
        router.get("/console/totals").handler(this::totals);
        router.post("/console/*").handler(ConsoleApi::requireJson);
        router.post("/console/*").handler(BodyHandler.create(false).setBodyLimit(MAX_TRIAL_BYTES));
        router.post("/console/explain")
                .handler(routing -> answer(routing, Future.succeededFuture(plan(trial(routing)))));
        router.post("/console/send").handler(this::send);
    }

    private static void requireJson(RoutingContext routing) {
        if (!Headers.isJson(routing.request().headers())) {
            throw new Problem(415, "This call takes application/json");
        }
        routing.next();
    }

    private PlaygroundRequest trial(RoutingContext routing) {
        return PlaygroundRequest.read(
                requireNonNullElse(routing.body().asString(), ""),
                engine.configuration().settings().listen());
    }

    private void send(RoutingContext routing) {
        PlaygroundRequest trial = trial(routing);
        JsonObject plan = plan(trial);
        answer(routing, playground.send(trial).map(plan::mergeIn));
    }

    private JsonObject plan(PlaygroundRequest trial) {
        try {
            Explanation plan = Explanation.of(
                    engine.configuration(), trial.method().name(), trial.target(), trial.headers(), trial.json());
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
                            "notes", plan.notes()));
        } catch (Problem refused) {
            return JsonObject.of("refusal", JsonObject.of("status", refused.status(), "detail", refused.detail()));
        }
    }

    /** The gateway's own metrics less their buckets, which are most of a scrape. */
    private void totals(RoutingContext routing) {
        vertx.executeBlocking(
                        () -> metrics.get()
                                .lines()
                                .filter(line -> line.startsWith("inlay_") && !line.matches("\\w+_bucket\\{.*"))
                                .collect(Collectors.joining("\n")),
                        false)
                .onFailure(routing::fail)
                .onSuccess(text -> routing.response()
                        .putHeader("Content-Type", "text/plain; charset=utf-8")
                        .end(text));
    }

    private static void answer(RoutingContext routing, Future<JsonObject> json) {
        json.onFailure(routing::fail)
                .onSuccess(body -> routing.response()
                        .putHeader("Content-Type", "application/json")
                        .end(body.toBuffer()));
    }
}
