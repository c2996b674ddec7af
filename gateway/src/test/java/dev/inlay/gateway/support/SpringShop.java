package dev.inlay.gateway.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A real Spring Boot service with Spring Data REST and JPA, on a free loopback port. Its source and its rows are in
 * {@code gateway/src/test/spring}, and each one that is started has a database of its own.
 *
 * <p>The first use builds it, and records a class data archive that shortens every later start. It still takes seconds,
 * so a test class should start one in {@code @BeforeAll}. The class needs {@link NeedsPrograms}.
 */
public final class SpringShop implements AutoCloseable {
    private static final Path PROJECT =
            Program.ROOT.resolve("gateway/src/test/spring").toAbsolutePath().normalize();
    private static final Path TARGET = PROJECT.resolve("target");
    private static final Path ARCHIVE = TARGET.resolve("shop.jsa");

    private final int port = Program.freePort();
    private final Program program;

    /** Starts it with Spring's properties, such as {@code server.forward-headers-strategy=framework}. */
    public SpringShop(String... properties) {
        build();
        List<String> command = java("-XX:SharedArchiveFile=" + ARCHIVE, "-Dserver.port=" + port);
        Stream.of(properties).forEach(property -> command.add("--" + property));
        program = new Program(TARGET, Map.of(), command);
        try {
            program.awaitPort(port);
        } catch (RuntimeException | AssertionError failure) {
            program.close();
            throw failure;
        }
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    private static List<String> java(String... options) {
        List<String> command = new ArrayList<>(
                List.of(Program.JDK.resolve("java").toString(), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
        command.addAll(List.of(options));
        command.addAll(List.of("-jar", TARGET.resolve("shop.jar").toString()));
        return command;
    }

    private static synchronized void build() {
        String maven = Program.find("mvn");
        try (Stream<Path> sources =
                Stream.concat(Files.walk(PROJECT.resolve("src")), Stream.of(PROJECT.resolve("pom.xml")))) {
            if (sources.allMatch(
                    source -> source.toFile().lastModified() < ARCHIVE.toFile().lastModified())) {
                return;
            }
            Files.createDirectories(TARGET);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        run(List.of(maven, "-B", "-q", "-f", PROJECT.toString(), "package"));
        run(java("-XX:ArchiveClassesAtExit=" + ARCHIVE, "-Dspring.context.exit=onRefresh", "-Dserver.port=0"));
    }

    private static void run(List<String> command) {
        try (Program step = new Program(TARGET, Map.of(), command)) {
            step.succeed();
        }
    }

    @Override
    public void close() {
        program.close();
    }
}
