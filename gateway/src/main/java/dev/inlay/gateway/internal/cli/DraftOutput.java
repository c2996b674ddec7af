package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.importer.InvalidDocument;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The {@code -o} flag of the commands that draft a routes file, and the writing of their draft. */
final class DraftOutput {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write a new file (default: standard output). A file that exists is never overwritten.")
    @Nullable
    Path output;

    /** Makes the draft of a routes file that will be in this folder. */
    @FunctionalInterface
    interface Drafter {
        Draft draft(Path folder) throws IOException;
    }

    /** Makes a draft, writes it, and sums it up on standard error. Returns the command's exit code. */
    int write(CommandLine command, Drafter drafter) {
        PrintWriter err = command.getErr();
        try {
            if (output != null && Files.exists(output, LinkOption.NOFOLLOW_LINKS)) {
                throw new FileAlreadyExistsException(output.toString());
            }
            Draft draft = drafter.draft(output == null ? Path.of("") : output.resolveSibling(""));
            write(command, draft.text());
            draft.warnings().forEach(warning -> err.println("inlay: " + warning));
            err.printf(
                    "Drafted %s; %s commented out%n",
                    CheckCommand.summary(draft.catalog()), CheckCommand.count(draft.doubts(), "doubtful line"));
            return 0;
        } catch (InvalidDocument | Draft.Failure bad) {
            err.println(bad.getMessage());
            return 2;
        } catch (FileAlreadyExistsException taken) {
            err.println("inlay: " + output + " exists, and " + command.getCommandName()
                    + " never overwrites a file; name a new one");
            return 2;
        } catch (IOException failure) {
            String why = failure instanceof NoSuchFileException
                    ? ": no such folder"
                    : failure instanceof AccessDeniedException ? ": permission denied" : "";
            err.println("inlay: the draft cannot be written: " + failure.getMessage() + why);
            return 1;
        }
    }

    private void write(CommandLine command, String text) throws IOException {
        if (output != null) {
            Files.writeString(output, text, StandardOpenOption.CREATE_NEW);
        } else if (command.getOut().append(text).checkError()) {
            throw new IOException("standard output is closed or full");
        }
    }
}
