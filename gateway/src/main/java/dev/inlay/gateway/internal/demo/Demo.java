package dev.inlay.gateway.internal.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.gateway.internal.server.StartFailure;
import dev.inlay.internal.limits.Clock;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** Runs the sample services, and a gateway with the sample {@code routes.yaml} in front of them. */
public final class Demo implements AutoCloseable {
    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final Path tempDirectory;
    private final Gateway gateway;

    private Demo(Map<String, String> processEnvironment) throws IOException {
        tempDirectory = Files.createTempDirectory("inlay-demo");
        try {
            Map<String, String> environment = new HashMap<>(processEnvironment);
            environment.putIfAbsent(
                    "INLAY_JOURNAL", tempDirectory.resolve("journal.db").toString());
            for (Map.Entry<String, Object> service : new JsonObject(resource("services.json"))) {
                int port = new SampleService(vertx, (JsonObject) service.getValue())
                        .listen()
                        .await();
                environment.put(service.getKey().toUpperCase(Locale.ROOT) + "_URL", "http://127.0.0.1:" + port);
            }
            gateway = Gateway.start(routes(), environment, Clock.SYSTEM);
        } catch (RuntimeException failure) {
            closeServices();
            throw failure;
        }
    }

    /** Starts the demo. The environment may set the routes file's variables, such as {@code INLAY_LISTEN}. */
    public static Demo start(Map<String, String> environment) {
        try {
            return new Demo(environment);
        } catch (IOException failure) {
            throw new StartFailure("the demo cannot write to a temporary folder: " + failure.getMessage(), failure);
        }
    }

    /**
     * Returns the routes file beside the launcher, so that edits apply at once, or else a copy of the one in the jar.
     */
    private Path routes() throws IOException {
        String home = System.getProperty("inlay.home");
        return home != null && Files.exists(Path.of(home, "routes.yaml"))
                ? Path.of(home, "routes.yaml")
                : Files.writeString(tempDirectory.resolve("routes.yaml"), resource("routes.yaml"));
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(Demo.class.getResourceAsStream("/demo/" + name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public Gateway gateway() {
        return gateway;
    }

    /** Returns the welcome text, which lists requests to try. */
    public String welcome() {
        return resource("welcome.txt")
                .replace("GATEWAY", shortUrl(gateway.url()))
                .replace("ADMIN", shortUrl(gateway.adminUrl()));
    }

    private static String shortUrl(String url) {
        return url.replace("http://127.0.0.1", "localhost");
    }

    @Override
    public void close() {
        gateway.close();
        closeServices();
    }

    private void closeServices() {
        vertx.fileSystem()
                .deleteRecursive(tempDirectory.toString())
                .otherwiseEmpty()
                .await();
        vertx.close().await();
    }
}
