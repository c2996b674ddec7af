package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.internal.limits.Clock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * Loads the classes that a gateway needs to start and to serve, and exits. {@code scripts/jvm/class-archive} has the JVM
 * list them for class-data sharing. It uses only free loopback ports, and calls nothing else.
 */
public final class TrainingRun {
    private static final String ROUTES = """
            listen: 127.0.0.1:0
            admin: 127.0.0.1:0
            warm-up: 1ms
            limits: {max-body: 1MB}
            services: {unused: {url: "http://127.0.0.1:1"}}
            resources: {rows: {service: unused, get: "/rows/{id}"}}
            routes: [{path: /*, returns: rows, plugins: [embed, select, expand, include]}]
            """;

    private TrainingRun() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        RuntimeDefaults.apply();
        Main.commandLine().parseArgs("run", "-c", "routes.yaml");
        Path folder = Files.createTempDirectory("inlay");
        Path routes = Files.writeString(folder.resolve("routes.yaml"), ROUTES);
        try (Gateway gateway = Gateway.start(routes, Map.of(), Clock.SYSTEM)) {
            gateway.awaitWarmUp();
        } finally {
            Files.delete(routes);
            Files.delete(folder);
        }
        System.exit(0);
    }
}
