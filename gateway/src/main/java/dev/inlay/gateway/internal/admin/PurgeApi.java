package dev.inlay.gateway.internal.admin;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.engine.Engine;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.model.Resource;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Objects;

/** The admin port's {@code /cache} calls, which invalidate entries after changes that bypassed the gateway. */
record PurgeApi(Engine engine) {
    private static final int MAX_BODY_BYTES = 4 << 20;
    private static final int MAX_PATH_LENGTH = 256;

    /** The guard is on these very routes, so no spelling of a path can take its token to another call. */
    void mount(Router router, Handler<RoutingContext> guard) {
        router.delete("/cache/:resource").handler(guard).handler(this::purgeByPath);
        router.delete("/cache/:resource/:id").handler(guard).handler(this::purgeByPath);
        router.post("/cache/:resource").handler(guard).handler(this::purgeByBody);
    }

    private void purgeByPath(RoutingContext routing) {
        String id = routing.pathParam("id");
        respond(routing, engine.purge(resource(routing), id == null ? null : List.of(Key.of(id))));
    }

    private void purgeByBody(RoutingContext routing) {
        Resource resource = resource(routing);
        String keys = requireNonNullElse(routing.request().getParam("keys"), "ids");
        if (keys.isEmpty() || keys.length() > MAX_PATH_LENGTH) {
            throw new Problem(400, "'keys' must be a path in the body, such as ids or events.data.id");
        }
        respond(
                routing,
                body(routing.request())
                        .compose(body -> routing.vertx().executeBlocking(() -> ids(body, JsonPath.of(keys)), false))
                        .compose(ids -> engine.purge(resource, ids)));
    }

    private Resource resource(RoutingContext routing) {
        Resource resource = engine.configuration().catalog().resources().get(routing.pathParam("resource"));
        if (resource == null) {
            throw new Problem(404, "The file has no such resource");
        }
        return resource;
    }

    /** Vert.x's {@code BodyHandler} would decode a form, and that is what curl and some webhooks call their JSON. */
    private static Future<Buffer> body(HttpServerRequest request) {
        Promise<Buffer> whole = Promise.promise();
        Buffer body = Buffer.buffer();
        request.exceptionHandler(whole::tryFail)
                .endHandler(ended -> whole.tryComplete(body))
                .handler(chunk -> {
                    if (body.length() + chunk.length() <= MAX_BODY_BYTES) {
                        body.appendBuffer(chunk);
                    } else {
                        whole.tryFail(new Problem(413, "The body of a purge may have at most 4 MB"));
                    }
                });
        if (request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)) {
            request.response().writeContinue();
        }
        return whole.future();
    }

    private static List<Key> ids(Buffer body, JsonPath path) {
        List<Key> ids;
        try {
            ids = path.all(Json.parse(body.getBytes())).stream()
                    .map(Key::of)
                    .filter(Objects::nonNull)
                    .toList();
        } catch (MalformedJsonException malformed) {
            throw new Problem(400, "The body is not JSON: " + malformed.getMessage());
        }
        if (ids.isEmpty()) {
            throw new Problem(400, "The body has no ids at '" + path + "'; ?keys=PATH says where they are");
        }
        return ids;
    }

    private static void respond(RoutingContext routing, Future<Void> purged) {
        purged.onSuccess(done -> routing.response().setStatusCode(204).end()).onFailure(routing::fail);
    }
}
