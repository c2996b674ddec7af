package dev.inlay.gateway.internal.admin;

import dev.inlay.gateway.internal.console.Assets;
import dev.inlay.gateway.internal.console.ConsoleApi;
import dev.inlay.gateway.internal.console.ReloadStatus;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.engine.Engine;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.function.Supplier;

/**
 * The routes of the admin port. All but health, metrics and the console's static files are behind {@link AdminAuth}.
 */
public record AdminPort(
        Vertx vertx,
        Engine engine,
        Supplier<String> metrics,
        Supplier<Readiness> ready,
        Supplier<Future<Void>> reload,
        ReloadStatus reloads) {
    public Router router() {
        Router router = Router.router(vertx);
        router.route().handler(AdminPort::addSecurityHeaders).failureHandler(AdminPort::failed);
        router.get("/health/live").handler(routing -> text(routing, 200, "live"));
        router.get("/health/ready").handler(routing -> {
            Readiness now = ready.get();
            text(routing, now.status, now.text);
        });
        router.get("/metrics")
                .handler(routing -> vertx.executeBlocking(metrics::get, false)
                        .onFailure(routing::fail)
                        .onSuccess(text -> routing.response()
                                .putHeader("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
                                .end(text)));
        Assets.mount(router);
        Supplier<Settings> settings = () -> engine.configuration().settings();
        new PurgeApi(engine).mount(router, new AdminAuth(settings, true));
        router.route().handler(new AdminAuth(settings, false));
        new ConsoleApi(vertx, engine, metrics, reloads).mount(router);
        router.post("/reload").handler(this::reload);
        router.route("/*").subRouter(engine.pluginAdmin());
        // If no route uses the plugin that serves this path, there is no journal, so the list is empty.
        router.get("/transactions")
                .handler(routing -> routing.response()
                        .putHeader("Content-Type", "application/json")
                        .end("[]"));
        router.route().handler(routing -> refuse(routing, new Problem(404, "The admin port has no such call")));
        router.errorHandler(400, routing -> refuse(routing, new Problem(400, "The path is malformed")));
        return router;
    }

    private static void addSecurityHeaders(RoutingContext routing) {
        routing.response()
                .putHeader("Content-Security-Policy", Assets.POLICY)
                .putHeader("X-Frame-Options", "DENY")
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Cross-Origin-Resource-Policy", "same-origin")
                .putHeader("Referrer-Policy", "same-origin")
                .putHeader("Cache-Control", "no-store");
        routing.next();
    }

    private static void failed(RoutingContext routing) {
        if (routing.failure() instanceof Problem problem) {
            refuse(routing, problem);
        } else if (routing.statusCode() == 413) {
            refuse(routing, new Problem(413, "The body is larger than this call takes"));
        } else {
            routing.next();
        }
    }

    private void reload(RoutingContext routing) {
        reload.get().onSuccess(done -> text(routing, 200, "reloaded")).onFailure(failure -> {
            List<String> faults = failure instanceof InvalidRoutesFile bad
                    ? bad.faults()
                    : List.of(String.valueOf(failure.getMessage()));
            refuse(
                    routing,
                    new Problem(400, "The file was not reloaded, and the old one stays").withMember("faults", out -> {
                        out.beginArray();
                        faults.forEach(out::value);
                        out.endArray();
                    }));
        });
    }

    private static void text(RoutingContext routing, int status, String text) {
        routing.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "text/plain")
                .end(text + "\n");
    }

    static void refuse(RoutingContext routing, Problem problem) {
        routing.response().headers().addAll(problem.headers());
        routing.response().setStatusCode(problem.status()).end(Buffer.buffer(problem.body()));
    }
}
