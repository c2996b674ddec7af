package dev.inlay.gateway.support;

import dev.inlay.gateway.internal.server.Gateway;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * One test's mocks and gateways, on free loopback ports, closed when it ends. Use it as a field with
 * {@code @RegisterExtension}.
 */
public final class Rig implements AfterEachCallback {
    public final TestClock clock = new TestClock();

    private final Map<String, String> environment = new HashMap<>();
    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private Path folder;
    private Gateway gateway;

    /** A mock whose URL the file reads as {@code ${NAME}}. */
    public Mock mock(String name) {
        Mock mock = closing(new Mock());
        set(name, mock.url());
        return mock;
    }

    /** Sets a variable for the file. */
    public void set(String name, String value) {
        environment.put(name, value);
    }

    public Map<String, String> environment() {
        return Map.copyOf(environment);
    }

    /** Closes something when the test ends; the last first. */
    public <T extends AutoCloseable> T closing(T resource) {
        open.push(resource);
        return resource;
    }

    /** The test's own temporary folder. */
    public Path folder() {
        if (folder == null) {
            try {
                folder = Files.createTempDirectory("inlay-test");
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
        return folder;
    }

    /** Writes or replaces a file in the folder, in one step. */
    public Path write(String name, String text) {
        try {
            return Files.move(
                    Files.writeString(folder().resolve("next.tmp"), text),
                    folder().resolve(name),
                    StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Writes {@code routes.yaml}, with free ports unless the text has its own. */
    public Path configure(String yaml) {
        String text = yaml.stripTrailing() + "\n";
        for (String key : List.of("listen:", "admin:")) {
            text += yaml.lines().anyMatch(line -> line.startsWith(key)) ? "" : key + " 127.0.0.1:0\n";
        }
        return write("routes.yaml", text);
    }

    /** Starts a gateway in this process, on the test's clock. */
    public Client serve(String yaml) {
        gateway = closing(Gateway.start(configure(yaml), environment(), clock));
        return client();
    }

    /** Starts json-server on the folder's db.json, and gives its URL. */
    public String jsonServer() {
        int port = Program.freePort();
        closing(Program.start(folder(), "json-server", "--host", "127.0.0.1", "--port", "" + port, "db.json"))
                .awaitPort(port);
        return "http://127.0.0.1:" + port;
    }

    /** Starts one of the Django REST Framework services among the recipes' resources, and gives its URL. */
    public String django(String name) {
        int port = Program.freePort();
        Path script = Program.ROOT
                .resolve("gateway/src/test/resources/recipes/" + name)
                .toAbsolutePath();
        // Debian's packages install for the system's Python, which need not be the first on the PATH.
        String python = Files.exists(Path.of("/usr/lib/python3/dist-packages/rest_framework"))
                ? "/usr/bin/python3"
                : Program.find("python3");
        closing(new Program(folder(), Map.of(), List.of(python, script.toString(), "" + port)))
                .awaitPort(port);
        return "http://127.0.0.1:" + port;
    }

    /** The gateway that was started last. */
    public Gateway gateway() {
        return gateway;
    }

    public Client client() {
        return new Client(gateway.url());
    }

    public Client admin() {
        return new Client(gateway.adminUrl());
    }

    /** The sum of a metric's samples whose labels hold all these texts, such as {@code status="200"}. */
    public double metric(String name, String... labels) {
        return admin().get("/metrics")
                .text()
                .lines()
                .filter(line -> (line.startsWith(name + "{") || line.startsWith(name + " "))
                        && Arrays.stream(labels).allMatch(line::contains))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
        if (folder != null) {
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
    }
}
