package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.importer.InvalidDocument;
import dev.inlay.gateway.internal.openapi.GatewayDocument;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code inlay openapi} command, which describes the gateway's API. */
@Command(
        name = "openapi",
        description = "Write an OpenAPI 3.1 document of the gateway, with what its plugins add to the services.",
        footer = {"%nExample:", "  inlay openapi -c routes.yaml -o api.json"})
final class OpenApiCommand implements Callable<Integer> {
    @Mixin
    FileOption routes = new FileOption();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write or replace this file (default: standard output).")
    @Nullable
    Path output;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public Integer call() {
        PrintWriter err = command.commandLine().getErr();
        try {
            String document = GatewayDocument.write(routes.read(), warning -> err.println("inlay: " + warning));
            if (output == null) {
                if (command.commandLine().getOut().append(document).checkError()) {
                    throw new IOException("standard output is closed or full");
                }
            } else if (Files.exists(output) && Files.isSameFile(output, routes.file)) {
                err.println("inlay: " + output + " is the routes file; name another file for the document");
                return 2;
            } else {
                Files.writeString(output, document);
            }
            return 0;
        } catch (InvalidDocument unreadable) {
            err.println(unreadable.getMessage());
            return 2;
        } catch (IOException failure) {
            String why = failure instanceof NoSuchFileException
                    ? ": no such folder"
                    : failure instanceof AccessDeniedException ? ": permission denied" : "";
            err.println("inlay: the document cannot be written: " + failure.getMessage() + why);
            return 1;
        }
    }
}
