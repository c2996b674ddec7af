package dev.inlay.gateway.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.cli.Main;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A real program that a test runs. Unless it is one of the JDK's, the test must have {@link NeedsPrograms}. */
public final class Program implements AutoCloseable {
    /** The root of the checkout. */
    public static final Path ROOT = Path.of(System.getProperty("inlay.root", ".."));

    /** Where the tests' npm packages and scripts are. */
    public static final Path NODE = ROOT.resolve("gateway/src/test/node");

    /** Where the JDK's own programs are. */
    public static final Path JDK = Path.of(System.getProperty("java.home"), "bin");

    private final Process process;
    private final Path log;

    /** Starts a command in a folder; its output goes to a file there. */
    public Program(Path folder, Map<String, String> environment, List<String> command) {
        if (!Path.of(command.get(0)).startsWith(JDK)) {
            ProgramPermit.require(command.get(0));
        }
        try {
            log = Files.createTempFile(folder, "output", ".log");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile());
            builder.environment().putAll(environment);
            process = builder.start();
            process.getOutputStream().close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Starts an installed program, by its name. */
    public static Program start(Path folder, String name, String... arguments) {
        return new Program(
                folder,
                Map.of(),
                Stream.concat(Stream.of(find(name)), Arrays.stream(arguments)).toList());
    }

    /** Starts the gateway's command line as a process of its own. */
    public static Program inlay(Path folder, Map<String, String> environment, String... arguments) {
        Stream<String> java = Stream.of(
                JDK.resolve("java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
        return new Program(
                folder,
                environment,
                Stream.concat(java, Arrays.stream(arguments)).toList());
    }

    /** The path of a program: among the project's own tools, or on the PATH. */
    public static String find(String name) {
        ProgramPermit.require(name);
        Stream<Path> own = Stream.of(ROOT.resolve(".tools/bin"), NODE.resolve("node_modules/.bin"));
        return Stream.concat(
                        own,
                        Arrays.stream((System.getenv("PATH") + ":/usr/sbin").split(":"))
                                .map(Path::of))
                .map(folder -> folder.resolve(name).toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new AssertionError(name + " is not installed; scripts/setup installs it"))
                .toString();
    }

    /** A loopback port that is free now, below the range from which outgoing connections take theirs. */
    public static int freePort() {
        while (true) {
            try (ServerSocket probe = new ServerSocket(
                    ThreadLocalRandom.current().nextInt(12_000, 32_000), 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (IOException taken) {
                continue;
            }
        }
    }

    /** Waits until it accepts connections on a loopback port. */
    public Program awaitPort(int port) {
        Eventually.holds(Duration.ofSeconds(90), () -> {
            if (process.isAlive()) {
                new Wire(port).close();
            }
        });
        assertThat(process.isAlive())
                .as("it still runs, having said: %s", output())
                .isTrue();
        return this;
    }

    /** Waits for it to end, and gives its exit code. */
    public int awaitExit() {
        return process.onExit().orTimeout(4, TimeUnit.MINUTES).join().exitValue();
    }

    /** Waits for it to end, asserts that it succeeded, and gives its output. */
    public String succeed() {
        int code = awaitExit();
        assertThat(code).as("the exit code, having said: %s", output()).isZero();
        return output();
    }

    /** All that it has printed. */
    public String output() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Sends a signal, such as STOP or CONT. */
    public void signal(String name) {
        start(log.getParent(), "sh", "-c", "kill -" + name + " " + process.pid())
                .succeed();
    }

    /** Sends SIGTERM, and does not wait. */
    public void terminate() {
        process.destroy();
    }

    /** Sends SIGKILL, and waits. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
