package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.importer.Draft;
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
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code inlay import} command, which drafts a routes file from OpenAPI documents. */
@Command(
        name = "import",
        description = {
            "Draft a routes file from OpenAPI documents.",
            "Each guess has its evidence in a comment, and a doubtful one is commented out. The draft always passes check."
        },
        footer = {"%nExample:", "  inlay import -o routes.yaml users.yaml http://localhost:7002/openapi.json"})
final class ImportCommand implements Callable<Integer> {
    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write a new file (default: standard output). A file that exists is never overwritten.")
    @Nullable
    Path output;

    @Parameters(
            paramLabel = "SOURCE",
            arity = "1..*",
            description = "A file or URL: OpenAPI 3.0, 3.1 or Swagger 2, as JSON or YAML.")
    List<String> sources = List.of();

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public Integer call() {
        PrintWriter err = command.commandLine().getErr();
        try {
            if (output != null && Files.exists(output, LinkOption.NOFOLLOW_LINKS)) {
                throw new FileAlreadyExistsException(output.toString());
            }
            Draft draft = output == null ? Draft.of(sources) : Draft.of(sources, output.resolveSibling(""));
            write(draft.text());
            draft.warnings().forEach(warning -> err.println("inlay: " + warning));
            err.printf(
                    "Drafted %s; %s commented out%n",
                    CheckCommand.summary(draft.catalog()), CheckCommand.count(draft.doubts(), "doubtful line"));
            return 0;
        } catch (InvalidDocument bad) {
            err.println(bad.getMessage());
            return 2;
        } catch (FileAlreadyExistsException taken) {
            err.println("inlay: " + output + " exists, and import never overwrites a file; name a new one");
            return 2;
        } catch (IOException failure) {
            String why = failure instanceof NoSuchFileException
                    ? ": no such folder"
                    : failure instanceof AccessDeniedException ? ": permission denied" : "";
            err.println("inlay: the draft cannot be written: " + failure.getMessage() + why);
            return 1;
        }
    }

    private void write(String text) throws IOException {
        if (output != null) {
            Files.writeString(output, text, StandardOpenOption.CREATE_NEW);
        } else if (command.commandLine().getOut().append(text).checkError()) {
            throw new IOException("standard output is closed or full");
        }
    }
}
