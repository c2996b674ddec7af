package dev.inlay.gateway.internal.cli;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.PluginRegistry;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** The {@code -c FILE} option, shared by every command that reads a routes file. */
final class FileOption {
    @Option(
            names = {"-c", "--config"},
            paramLabel = "FILE",
            description = "The routes file (default: routes.yaml).")
    Path file = Path.of("routes.yaml");

    Configuration read() {
        return Configuration.read(file, System.getenv(), new PluginRegistry(List.of()));
    }

    /** Reads other content as if the file had it. */
    Configuration read(byte[] content) {
        return Configuration.read(file, content, System.getenv(), new PluginRegistry(List.of()));
    }
}
