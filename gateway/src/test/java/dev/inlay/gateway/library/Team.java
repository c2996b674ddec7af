package dev.inlay.gateway.library;

import dev.inlay.Inlay;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Consumer;

/** A team's own Vert.x application with Inlay in it, and the service behind it. */
final class Team {
    static final String ROUTES = """
            services:
              shop: {url: "${SHOP}", forward-headers: [X-User]}
            resources:
              users: {service: shop, id-pattern: 'U\\d+', get: "/users/{id}", cache: {ttl: 1h}}
            routes:
              - {path: /api/*, strip-prefix: /api, service: shop, plugins: [embed]}
            """;
    static final String EMBEDDING = "/api/orders/1?embed=owner";

    final Vertx vertx;
    final Mock shop;

    private final Rig rig;

    Team(Rig rig, Vertx vertx) {
        this.vertx = vertx;
        this.rig = rig;
        shop = rig.mock("SHOP")
                .json("/orders/1", "{'owner': 'U1'}")
                .on("GET", "/users/U1", seen -> seen.reply(200, "{\"seenBy\": \"" + seen.header("X-User") + "\"}"))
                .on("POST", "/orders", seen -> seen.reply(201, seen.body()));
    }

    /** What {@link #EMBEDDING} answers to a user. */
    static String embedded(String user) {
        return "{'owner': 'U1', '_embedded': {'U1': {'seenBy': '" + user + "'}}}";
    }

    /** Lets in a caller with a session cookie, and names it to the services. */
    static void authenticate(RoutingContext routing) {
        String cookie = routing.request().getHeader("Cookie");
        if (cookie == null) {
            routing.response().setStatusCode(401).end();
        } else {
            routing.request().headers().set("X-User", cookie.substring("session=".length()));
            routing.next();
        }
    }

    Inlay.Builder builder(String routes) {
        return Inlay.builder(vertx, rig.write("routes.yaml", routes)).environment(rig.environment());
    }

    Inlay start(Inlay.Builder builder) {
        Inlay inlay = builder.start().await();
        rig.closing(() -> inlay.close().await());
        return inlay;
    }

    /** Serves a router on which Inlay comes after what the test puts there. */
    Client serve(Consumer<Router> before) {
        return serve(start(builder(ROUTES)), before);
    }

    Client serve(Inlay inlay, Consumer<Router> before) {
        Router router = Router.router(vertx);
        before.accept(router);
        router.route().handler(inlay);
        router.get("/own").handler(routing -> routing.end("the team's own"));
        router.post("/own").handler(routing -> routing.request().body().onSuccess(routing::end));
        HttpServer server = vertx.createHttpServer()
                .requestHandler(router)
                .listen(0, "127.0.0.1")
                .await();
        return new Client("http://127.0.0.1:" + server.actualPort());
    }
}
