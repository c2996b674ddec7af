package dev.inlay.internal.config;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The state of reading one routes file: its path, the environment, the files that it refers to and the errors so far.
 */
final class SourceFile {
    private record Fault(int line, String message) {}

    private final Path file;
    private final Map<String, String> environment;
    private final Set<Fault> faults = new LinkedHashSet<>();
    private final Set<Path> files = new LinkedHashSet<>();
    private final SecretMask secrets = new SecretMask();

    SourceFile(Path file, Map<String, String> environment) {
        this.file = file;
        this.environment = environment;
    }

    /** Reads a file, and remembers that the configuration depends on it. */
    byte[] read(Path path) throws IOException {
        files.add(path);
        return Files.readAllBytes(path);
    }

    Set<Path> files() {
        return Set.copyOf(files);
    }

    SecretMask secrets() {
        return secrets;
    }

    Path beside(String path) {
        return file.toAbsolutePath().resolveSibling(path).normalize();
    }

    @Nullable
    String variable(String name) {
        return environment.get(name);
    }

    void fault(int line, String message) {
        faults.add(new Fault(line, message.replaceAll("\\p{Cntrl}+", " ")));
    }

    boolean isClean() {
        return faults.isEmpty();
    }

    InvalidRoutesFile toException() {
        return new InvalidRoutesFile(lines(message -> message), lines(secrets::hideStrictly));
    }

    private List<String> lines(UnaryOperator<String> shown) {
        return faults.stream()
                .sorted(Comparator.comparingInt(Fault::line))
                .map(fault -> file + ":" + fault.line + ": " + shown.apply(fault.message))
                .toList();
    }

    static String describe(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file";
        }
        if (failure instanceof NotDirectoryException) {
            return "not a folder";
        }
        return failure instanceof AccessDeniedException ? "permission denied" : String.valueOf(failure.getMessage());
    }
}
