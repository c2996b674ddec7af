package dev.inlay.gateway.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.json.JsonPath;
import dev.inlay.spi.Plugin;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads routes files as {@code check} does. */
final class Loaded {
    /** Put before a text that is about something else. */
    static final String SERVICE = "services: {s: {url: 'http://s.test'}}\n";

    private static final String MARK = "  # ! ";

    private final Path file;
    private final PluginRegistry plugins;
    private final Map<String, String> environment = new HashMap<>();

    Loaded(Path folder, Plugin... more) {
        file = folder.resolve("routes.yaml");
        plugins = new PluginRegistry(List.of(more));
    }

    static String resource(String name) {
        try (InputStream in = Loaded.class.getResourceAsStream("/config/" + name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    Loaded with(String variable, String value) {
        environment.put(variable, value);
        return this;
    }

    Configuration read(byte[] bytes) {
        try {
            return Configuration.read(Files.write(file, bytes), environment, plugins);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    Configuration read(String yaml) {
        return read(yaml.getBytes(UTF_8));
    }

    /** Each fault as {@code LINE: what is wrong}; none for a good file. */
    List<String> faults(byte[] bytes) {
        try {
            read(bytes);
            return List.of();
        } catch (InvalidRoutesFile refused) {
            assertThat(refused.faults()).allMatch(fault -> fault.startsWith(file + ":"));
            return refused.faults().stream()
                    .map(fault -> fault.substring(file.toString().length() + 1))
                    .toList();
        }
    }

    List<String> faults(String yaml) {
        return faults(yaml.getBytes(UTF_8));
    }

    /** Asserts that the lines which end in {@code # ! words} have a fault each, with those words, and no other has. */
    void hasMarkedFaults(String marked) {
        List<String> lines = marked.lines().toList();
        List<String> faults = faults(marked.replaceAll(MARK + ".*", ""));
        List<Integer> numbers = IntStream.rangeClosed(1, lines.size())
                .filter(number -> lines.get(number - 1).contains(MARK))
                .boxed()
                .toList();
        assertThat(faults.stream().map(fault -> Integer.valueOf(fault.split(":")[0])))
                .as("the lines of %s", String.join("\n", faults))
                .isNotEmpty()
                .isEqualTo(numbers);
        for (int i = 0; i < faults.size(); i++) {
            assertThat(faults.get(i)).contains(lines.get(numbers.get(i) - 1).split(MARK)[1]);
        }
    }

    static void assertSame(String what, Configuration one, Configuration other) {
        assertThat(List.of(one.catalog(), one.settings()))
                .as(what)
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> a.pattern().equals(b.pattern()), Pattern.class)
                .withEqualsForType(JsonPath::equals, JsonPath.class)
                .isEqualTo(List.of(other.catalog(), other.settings()));
    }
}
