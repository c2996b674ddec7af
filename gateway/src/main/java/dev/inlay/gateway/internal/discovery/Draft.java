package dev.inlay.gateway.internal.discovery;

import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.PluginRegistry;
import dev.inlay.model.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A routes file that {@code inlay import} or {@code inlay learn} has inferred.
 *
 * @param catalog the text as the gateway parses it
 * @param doubts how many guesses are commented out
 * @param warnings messages for the user that are not part of the text
 */
public record Draft(String text, Catalog catalog, int doubts, List<String> warnings) {
    /** Thrown when no draft can be made. Its message is one line for the user. */
    public static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public Failure(String source, String why) {
            super(YamlQuoting.oneLine(source + ": " + why), null, false, false);
        }
    }

    /** Reads the lines as {@code check} would, so that a draft that fails is never handed out. */
    public static Draft checked(DraftLines lines, List<String> warnings) throws IOException {
        String text = lines.toString();
        Path file = Files.createTempFile("inlay-draft", ".yaml");
        try {
            Catalog catalog = Configuration.read(Files.writeString(file, text), Map.of(), new PluginRegistry(List.of()))
                    .catalog();
            return new Draft(text, catalog, lines.doubts(), warnings);
        } catch (InvalidRoutesFile refused) {
            throw new Failure(
                    "the draft",
                    "it would not pass check, which is a fault in Inlay: "
                            + refused.faults().get(0).replace(file + ":", "line "));
        } finally {
            Files.deleteIfExists(file);
        }
    }
}
