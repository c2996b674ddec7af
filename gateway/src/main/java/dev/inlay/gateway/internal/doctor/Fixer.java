package dev.inlay.gateway.internal.doctor;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import dev.inlay.gateway.internal.editor.YamlEditor;
import dev.inlay.internal.config.Configuration;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.model.Catalog;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Applies a report's remedies to the routes file, for {@code doctor --fix}.
 *
 * @param reader reads a new content of the file as {@code check} would
 * @param out takes the diff, and a line for each remedy that could not be applied
 */
public record Fixer(Path file, Function<byte[], Configuration> reader, Consumer<String> out) {
    /**
     * Changes the file, and returns whether it did. A change after which the file would not pass {@code check} is left out.
     *
     * @param examined the content that the report is about
     * @throws IOException if the file cannot be written, or no longer has that content
     */
    public boolean apply(byte[] examined, Report report) throws IOException {
        YamlEditor before = new YamlEditor(file, examined);
        Catalog catalog = reader.apply(examined).catalog();
        YamlEditor after = before;
        for (Remedy remedy : report.remedies().all()) {
            try {
                YamlEditor edited = remedy.applyTo(after, catalog);
                catalog = reader.apply(edited.bytes()).catalog();
                after = edited;
            } catch (YamlEditor.Refused refused) {
                notFixed(report, remedy, String.valueOf(refused.getMessage()));
            } catch (InvalidRoutesFile invalid) {
                notFixed(report, remedy, "then " + invalid.faults().get(0));
            }
        }
        if (after.text().equals(before.text())) {
            return false;
        }
        replace(examined, after.bytes());
        out.accept(report.masked(diff(before.text(), after.text())));
        return true;
    }

    private void notFixed(Report report, Remedy remedy, String why) {
        out.accept(
                report.masked("%s:%d: not fixed: cannot %s, since %s\n".formatted(file, remedy.line(), remedy, why)));
    }

    /** The diff has no lines of context, because those might hold credentials. */
    private String diff(String before, String after) {
        List<String> lines = lines(before);
        String name = file.toString();
        return UnifiedDiffUtils.generateUnifiedDiff(name, name, lines, DiffUtils.diff(lines, lines(after)), 0).stream()
                .collect(Collectors.joining("\n", "", "\n"));
    }

    private static List<String> lines(String text) {
        return text.lines().toList();
    }

    /** Replaces the file in one step, so that a running gateway never reads half of it. A symbolic link stays one. */
    private void replace(byte[] examined, byte[] content) throws IOException {
        Path real = file.toRealPath();
        if (!Arrays.equals(Files.readAllBytes(real), examined)) {
            throw new IOException("it was changed while the services were probed");
        }
        if (!Files.isWritable(real)) {
            throw new IOException("it is read-only");
        }
        Path temporary;
        try {
            temporary = Files.createTempFile(real.getParent(), "." + real.getFileName(), ".tmp");
        } catch (AccessDeniedException readOnlyFolder) {
            Files.write(real, content);
            return;
        }
        try {
            Files.copy(real, temporary, REPLACE_EXISTING, COPY_ATTRIBUTES);
            Files.write(temporary, content);
            moveOrOverwrite(temporary, real, content);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    /** A file that is mounted into a container by itself cannot be replaced, only written. */
    private static void moveOrOverwrite(Path temporary, Path real, byte[] content) throws IOException {
        try {
            Files.move(temporary, real, ATOMIC_MOVE);
        } catch (FileSystemException mounted) {
            Files.write(real, content);
        }
    }
}
