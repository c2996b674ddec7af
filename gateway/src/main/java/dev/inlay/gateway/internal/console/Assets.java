package dev.inlay.gateway.internal.console;

import dev.inlay.spi.Problem;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the console's static files. They hold no data, so they need no authorization. */
public final class Assets {
    /**
     * The content security policy. It allows only the console's own scripts, and forbids HTML injection and framing.
     */
    public static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
            + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'; trusted-types 'none'";

    private static final Pattern NAME = Pattern.compile("[a-z]+\\.(html|css|js|svg)");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    /** The graph's layout library, from its WebJar. */
    private static final String DAGRE = "/META-INF/resources/webjars/dagre/0.8.4/dist/dagre.min.js";

    private Assets() {}

    public static void mount(Router router) {
        router.get("/").method(HttpMethod.HEAD).handler(routing -> serve(routing, "index.html"));
        router.get("/console/assets/:name").handler(routing -> serve(routing, routing.pathParam("name")));
    }

    private static void serve(RoutingContext routing, String name) {
        Matcher file = NAME.matcher(name);
        if (!file.matches()) {
            throw missing();
        }
        routing.vertx()
                .executeBlocking(() -> read(name), false)
                .onFailure(routing::fail)
                .onSuccess(bytes -> routing.response()
                        .putHeader("Content-Type", TYPES.get(file.group(1)) + "; charset=utf-8")
                        .end(bytes));
    }

    private static Buffer read(String name) throws IOException {
        try (InputStream in = Assets.class.getResourceAsStream(name.equals("dagre.js") ? DAGRE : "/console/" + name)) {
            if (in == null) {
                throw missing();
            }
            return Buffer.buffer(in.readAllBytes());
        }
    }

    private static Problem missing() {
        return new Problem(404, "The console has no such file");
    }
}
